#include "mdriver/build/link_step.hpp"

#include "mdriver/build/cache.hpp"
#include "mdriver/build/isolate.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr const char* does_not_link = "it does not link";

std::string reason_to_refuse(const std::vector<ElfFile>& objects) {
    const std::set<std::string> defined = defined_names(objects);
    for (const char* entry : {"mm_init", "mm_malloc", "mm_free", "mm_realloc"})
        if (!defined.contains(entry))
            return formatted("it does not define {}", entry);
    for (const ElfFile& object : objects)
        if (std::string trick = find_loader_trick(object); !trick.empty())
            return trick;
    return "";
}

bool declares_wide_sbrk(const fs::path& input) {
    if (input.filename() != "memlib.h" || !is_file(input))
        return false;
    const CSource header(read_text(input));
    return header.mentions("mem_sbrk (") && !header.mentions_any({"mem_sbrk ( int", "mem_sbrk ( unsigned"});
}

/// In the order in which they are tried.
Strings adapter_prefixes(const Objects& objects, const BuildOptions& options, const Compiler& compiler) {
    Strings prefixes;
    if (options.metered)
        prefixes.emplace_back("mdriver_metered_");
    if (options.debugging != Debugging::none)
        prefixes.emplace_back("mdriver_debug_");
    if (compiler.is_narrow(options.bits))
        prefixes.emplace_back("mdriver_x32_");
    else if (std::none_of(objects.inputs.begin(), objects.inputs.end(), declares_wide_sbrk))
        prefixes.emplace_back("mdriver_int_");
    prefixes.emplace_back("mdriver_any_");
    return prefixes;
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
    for (const char* entry : {"mm_init", "mm_malloc", "mm_free", "mm_realloc"})
        stubs.push_back(formatted("-Wl,--defsym={}{}=main", student_prefix, entry));
    const ToolResult alone = link_with_runner(stubs, bench);
    fs::remove(bench.folder() / "runner");
    if (alone.failure == does_not_link)
        throw MachineError(
            formatted("{} cannot link the driver's own code, so no allocator can be built:\n{}",
                      bench.compiler().path().string(), trim(alone.output)));
}

} // namespace

ToolResult link_runner(const Objects& objects, const BuildOptions& options, const Workbench& bench) {
    if (std::string reason = reason_to_refuse(objects.files); !reason.empty())
        return {std::move(reason)};
    const fs::path names = bench.folder() / "names";
    write_file(names, renamings(objects.files, adapter_prefixes(objects, options, bench.compiler())));
    Strings operands;
    for (std::size_t number = 0; number < objects.files.size(); ++number) {
        operands.push_back(bench.path_of(number, "isolated"));
        Strings command{bench.compiler().objcopy(), "--redefine-syms", names, bench.path_of(number, "o"),
                        operands.back()};
        append(command, constructor_options(objects.files[number]));
        if (ToolResult isolated = bench.run(command, does_not_link); isolated.failed())
            return isolated;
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
