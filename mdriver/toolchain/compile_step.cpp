#include "mdriver/toolchain/compile_step.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/emulator.hpp"
#include "mdriver/toolchain/meter.hpp"

namespace mdriver {
namespace {

constexpr const char* does_not_compile = "it does not compile";

/// The files that a rule of make's depends on.
Paths prerequisites(const std::string& rule) {
    Paths paths;
    const std::string list =
        replace_all(replace_all(rule.substr(rule.find(':') + 1), "\\\n", " "), "\\ ", "\x01");
    for (const std::string& word : words(list))
        paths.emplace_back(replace_all(replace_all(replace_all(word, "\x01", " "), "\\#", "#"), "$$", "$"));
    return paths;
}

/// So that a name such as `-o.c` or `@x.c` is no option.
std::string as_operand(const fs::path& path) {
    return path.native().starts_with('-') || path.native().starts_with('@') ? "." / path : path;
}

/// Clang 14 assembles these, which it writes for -mx32, with their prefixes in the wrong order. They then
/// move half of their bytes.
std::string with_plain_string_moves(std::string assembly) {
    for (const std::string gap : {" ", "\t"})
        assembly = replace_all(replace_all(assembly, "movsq" + gap + "(%esi), %es:(%edi)", "; addr32 movsq"),
                               "stosq" + gap + "%rax, %es:(%edi)", "; addr32 stosq");
    return assembly;
}

/// The step between compiling and assembling: it adds any meter or translation, and makes a 64-bit object of
/// either width.
ToolResult rewrite_and_assemble(std::size_t number, const BuildOptions& options, const Workbench& bench) {
    const std::string assembly = bench.path_of(number, "s");
    if (options.metered) {
        const Metered metered = meter(read_file(assembly), options.count_model);
        write_file(assembly, metered.assembly);
        write_file(bench.path_of(number, "uncountable"), metered.uncountable);
    }
    if (options.emulated)
        write_file(assembly, emulate(read_file(assembly), options.debugging == Debugging::unoptimized));
    const Compiler& compiler = bench.compiler();
    if (compiler.is_clang() && compiler.is_narrow(options.bits))
        write_file(assembly, with_plain_string_moves(read_file(assembly)));
    const std::string object = bench.path_of(number, "o");
    if (options.debugging == Debugging::none || !compiler.is_narrow(options.bits))
        return bench.run({compiler.path(), "-c", assembly, "-o", object}, does_not_compile);
    // The assembler writes the line table, whose addresses must be as narrow as the compiler's other tables'.
    const ToolResult assembled =
        bench.run({compiler.path(), "-mx32", "-c", assembly, "-o", object}, does_not_compile);
    return assembled.failed()
               ? assembled
               : bench.run({compiler.objcopy(), "-O", "elf64-x86-64", object}, does_not_compile);
}

} // namespace

Objects compile_onto(Objects objects, const fs::path& source, const Strings& flags,
                     const BuildOptions& options, const Workbench& bench) {
    const std::size_t number = objects.files.size();
    const std::string rule = bench.path_of(number, "d");
    const bool in_two_steps = bench.compiler().is_narrow(options.bits) || options.metered || options.emulated;
    Strings command{bench.compiler().path()};
    append(command, flags);
    append(command, {"-MMD", "-MT", "object", "-MF", rule, "-x", "c", as_operand(source),
                     in_two_steps ? "-S" : "-c", "-o", bench.path_of(number, in_two_steps ? "s" : "o")});
    const auto worked = [&](const ToolResult& step) {
        objects.failure = step.failure;
        objects.output += step.output;
        return !step.failed();
    };
    try {
        if (!worked(bench.run(command, does_not_compile)) ||
            (in_two_steps && !worked(rewrite_and_assemble(number, options, bench))))
            return objects;
        const Paths read = prerequisites(read_file(rule));
        append(objects.inputs, read);
        objects.files.emplace_back(bench.path_of(number, "o"));
        objects.sources.push_back(source);
    } catch (const InputError&) {
        objects.failure = "its object file is too large";
    }
    return objects;
}

} // namespace mdriver
