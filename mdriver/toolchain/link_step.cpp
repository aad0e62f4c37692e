#include "mdriver/toolchain/link_step.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/cache.hpp"
#include "mdriver/toolchain/isolate.hpp"
#include "mdriver/toolchain/library.hpp"
#include "mdriver/toolchain/meter.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr const char* does_not_link = "it does not link";

std::string reason_to_refuse(const std::vector<ElfFile>& objects, const Interface& interface) {
    const std::set<std::string> defined = defined_names(objects);
    Strings roles{"init", "malloc", "free"};
    if (interface.calling.takes_ranges || interface.entry_points.contains("exit"))
        roles.emplace_back("exit");
    for (const std::string& role : roles)
        if (!defined.contains(interface.name_of(role)))
            return formatted("it does not define {}", interface.name_of(role));
    for (const ElfFile& object : objects)
        if (std::string trick = find_loader_trick(object); !trick.empty())
            return trick;
    return "";
}

bool declares_wide_sbrk(const Paths& inputs, const Interface& interface) {
    std::string name = "mem_sbrk";
    for (const auto& [theirs, ours] : interface.memlib)
        name = ours == "mem_sbrk" ? theirs : name;
    return ranges::any_of(inputs, [&](const fs::path& input) {
        if (!is_file(input) ||
            (name == "mem_sbrk" ? input.filename() != "memlib.h" : input.extension() != ".h"))
            return false;
        const CSource header(read_text(input));
        return header.mentions(name + " (") &&
               !header.mentions_any({name + " ( int", name + " ( unsigned", name + " ( )"});
    });
}

/// In the order in which they are tried.
Strings adapter_prefixes(const Objects& objects, const Interface& interface, const BuildOptions& options,
                         const Compiler& compiler) {
    Strings prefixes;
    if (options.emulated)
        prefixes.emplace_back("mdriver_giant_");
    if (options.metered)
        prefixes.emplace_back("mdriver_metered_");
    if (options.debugging == Debugging::profiled)
        prefixes.emplace_back("mdriver_profiled_");
    if (options.debugging == Debugging::traced)
        prefixes.emplace_back("mdriver_traced_");
    if (options.debugging != Debugging::none)
        prefixes.emplace_back("mdriver_debug_");
    if (compiler.is_narrow(options.bits))
        prefixes.emplace_back("mdriver_x32_");
    else if (!declares_wide_sbrk(objects.inputs, interface))
        prefixes.emplace_back("mdriver_int_");
    prefixes.emplace_back("mdriver_any_");
    return prefixes;
}

/// Sends each call of the library through a function that charges for it, and returns those as assembly.
std::string charge_calls(const Objects& objects, const Interface& interface,
                         std::map<std::string, std::string>& renamed) {
    std::string assembly = ".section .note.GNU-stack,\"\",@progbits\n";
    for (const std::string& called : needed_names(objects.files)) {
        if (const auto length = call_length(interface.memlib_name(called))) {
            const std::string charged = "mdriver_charged_" + called;
            assembly += ".globl " + charged + "\n" +
                        charged_function(charged, *length, std::exchange(renamed[called], charged));
        }
    }
    return assembly;
}

ToolResult link_with_runner(const Strings& operands, const Workbench& bench) {
    Strings command{bench.compiler().path(),      "-no-pie", "-Wl,-z,now", "-o", bench.folder() / "runner",
                    toolkit_folder() / "runner.o"};
    append(command, operands);
    append(command, {"-Wl,--as-needed", "-lm"});
    return bench.run(command, does_not_link);
}

/// The runner was compiled elsewhere, and a linker or C library that is too old for it is no student's fault.
void require_linkable_runner(const Workbench& bench) {
    Strings stubs;
    for (const char* entry : {"mm_init", "mm_malloc", "mm_free"})
        stubs.push_back(formatted("-Wl,--defsym={}{}=main", student_prefix, entry));
    const ToolResult alone = link_with_runner(stubs, bench);
    fs::remove(bench.folder() / "runner");
    if (alone.failure == does_not_link)
        throw MachineError(
            formatted("{} cannot link the driver's own code, so no allocator can be built:\n{}",
                      bench.compiler().path().string(), trim(alone.output)));
}

} // namespace

ToolResult link_runner(const Objects& objects, const Interface& interface, const BuildOptions& options,
                       const Workbench& bench) {
    if (std::string reason = reason_to_refuse(objects.files, interface); !reason.empty())
        return {std::move(reason)};
    const fs::path names = bench.folder() / "names";
    std::map<std::string, std::string> renamed =
        renamings(objects.files, interface, adapter_prefixes(objects, interface, options, bench.compiler()));
    const std::string charges = options.metered ? charge_calls(objects, interface, renamed) : "";
    std::string lines;
    for (const auto& [from, to] : renamed)
        lines += from == to ? "" : formatted("{} {}\n", from, to);
    write_file(names, lines);
    Strings operands;
    for (std::size_t number = 0; number < objects.files.size(); ++number) {
        operands.push_back(bench.path_of(number, "isolated"));
        Strings command{bench.compiler().objcopy(), "--redefine-syms", names, bench.path_of(number, "o"),
                        operands.back()};
        append(command, constructor_options(objects.files[number]));
        if (ToolResult isolated = bench.run(command, does_not_link); isolated.failed())
            return isolated;
    }
    if (options.metered) {
        write_file(bench.folder() / "charges.s", charges);
        append(operands, {bench.folder() / "charges.s", "-Wl,-z,separate-code"}); // No constant can be run.
    }
    if (options.debugging != Debugging::none)
        append(operands, {"-static-libgcc", "-Wl,-u,_Unwind_Backtrace"});
    ToolResult linked = link_with_runner(operands, bench);
    if (linked.failed())
        require_linkable_runner(bench);

    // The linker's messages should use the student's own names.
    for (std::size_t number = 0; number < objects.files.size(); ++number)
        linked.output = replace_all(linked.output, operands[number], objects.sources[number].string());
    linked.output = replace_all(linked.output, student_prefix, "");
    return linked;
}

} // namespace mdriver
