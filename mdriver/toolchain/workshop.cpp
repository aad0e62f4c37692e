#include "mdriver/toolchain/workshop.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/isolate.hpp"
#include "mdriver/toolchain/library.hpp"
#include "mdriver/toolchain/link_step.hpp"

#include <algorithm>

namespace mdriver {
namespace {

Objects compile_all(const Paths& files, const Strings& flags, const BuildOptions& options,
                    const Workbench& bench) {
    Objects objects;
    for (const fs::path& file : files)
        if (!objects.failed())
            objects = compile_onto(std::move(objects), file, flags, options, bench);
    return objects;
}

bool defines_any(const CSource& text, const std::set<std::string>& functions) {
    return ranges::any_of(functions, [&](const std::string& name) { return text.defines_function(name); });
}

bool supplies_any(const ElfFile& object, const std::set<std::string>& needed) {
    const std::set<std::string> defined = defined_names({object});
    return ranges::any_of(defined, [&](const auto& name) { return needed.contains(name); });
}

/// `objects`, and those of the spare files that define something still needed.
Objects with_spares(Objects objects, Paths spares, const Strings& flags, const BuildOptions& options,
                    const Workbench& bench) {
    append(objects.inputs, spares);
    std::set<fs::path> broken;
    for (auto spare = spares.begin(); spare != spares.end();) {
        const std::set<std::string> needed = needed_names(objects.files);
        const CSource text(read_text(*spare));
        if (!broken.contains(*spare) && text.mentions_any({needed.begin(), needed.end()})) {
            Objects more = compile_onto(objects, *spare, flags, options, bench);
            if (!more.failed() && supplies_any(more.files.back(), needed)) {
                objects = std::move(more);
                spares.erase(spare);
                spare = spares.begin(); // It may need one that was passed over.
                continue;
            }
            // Its errors are worth showing only if it was meant to supply something.
            if (more.failed() && defines_any(text, needed)) {
                objects.output = more.output;
                broken.insert(*spare);
            }
            fs::remove(bench.path_of(objects.files.size(), "o"));
        }
        ++spare;
    }
    return objects;
}

/// GCC lets a `void` function be called before it is declared, and Clang does not.
std::string missing_declarations(const CSource& text) {
    std::string declarations;
    std::set<std::string> seen;
    const Tokens tokens = text.tokens();
    for (std::size_t at = 1; at + 1 < tokens.size(); ++at)
        if (const std::string& name = tokens[at].text;
            tokens[at + 1].text == "(" && seen.insert(name).second && tokens[at - 1].text != "void" &&
            text.result_type(name) == "void")
            declarations += "void " + name + "();\n";
    return declarations;
}

/// The course's helpers come last, so that a student's own function of the same name is the one used.
Paths spares_of(const Sources& sources, const Interface& interface, const Workbench& bench) {
    Paths spares = sources.spares;
    if (interface.helpers.empty())
        return spares;
    std::string text;
    for (const char* header :
         {"assert.h", "errno.h", "stdbool.h", "stdint.h", "stdio.h", "stdlib.h", "string.h", "unistd.h"})
        text += formatted("#include <{}>\n", header);
    // What the stock memlibs call the ends of the heap.
    text += R"(#include "memlib.h"
#define mem_start_brk ((char*)mem_heap_lo())
#define mem_brk ((char*)mem_heap_hi() + 1)
#define mem_max_addr (mem_start_brk + MDRIVER_HEAP_LIMIT)
)";
    write_file(spares.emplace_back(bench.folder() / "course-helpers.c"), text + interface.helpers);
    return spares;
}

/// Rewritten code gets the functions of library.c, which are rewritten with it.
Objects with_library(Objects objects, Strings flags, BuildOptions options, const Workbench& bench) {
    const std::string source = options.metered || options.emulated
                                   ? library_source(needed_names(objects.files), options.emulated)
                                   : "";
    if (source.empty())
        return objects;
    write_file(bench.folder() / "library.c", source);
    append(flags, {"-O2", "-g0", "-std=gnu11", "-ffreestanding", "-w"});
    options.debugging = Debugging::none;
    return compile_onto(std::move(objects), bench.folder() / "library.c", flags, options, bench);
}

} // namespace

Objects make_runner(const Sources& sources, const CSource& text, const Interface& interface, Strings flags,
                    const BuildOptions& options, const Workbench& bench) {
    Objects objects = compile_all(sources.files, flags, options, bench);
    if (const std::string declarations =
            objects.failed() && bench.compiler().is_clang() ? missing_declarations(text) : "";
        !declarations.empty()) {
        write_file(bench.folder() / "declarations.h", declarations);
        append(flags, {"-include", bench.folder() / "declarations.h"});
        if (Objects again = compile_all(sources.files, flags, options, bench); !again.failed())
            objects = std::move(again);
    }
    // Since C99, a plain `inline` function that was not inlined has no body. The lab is older than that.
    if (!objects.failed() && text.mentions("inline") && defines_any(text, needed_names(objects.files))) {
        flags.emplace_back("-fgnu89-inline");
        objects = compile_all(sources.files, flags, options, bench);
    }
    if (objects.failed())
        return objects;
    const auto link = [&] {
        const Objects all = with_library(objects, flags, options, bench);
        ToolResult result = all.failed() ? ToolResult(all) : link_runner(all, interface, options, bench);
        fs::remove(bench.path_of(objects.files.size(), "o")); // What is left are the allocator's own objects.
        return result;
    };
    ToolResult linked = link();
    if (linked.failed()) {
        objects =
            with_spares(std::move(objects), spares_of(sources, interface, bench), flags, options, bench);
        if (objects.files.size() > sources.files.size())
            linked = link();
    }
    std::erase_if(objects.inputs,
                  [&](const fs::path& input) { return input.parent_path() == bench.folder(); });
    objects.failure = linked.failure;
    objects.output += linked.output;
    return objects;
}

} // namespace mdriver
