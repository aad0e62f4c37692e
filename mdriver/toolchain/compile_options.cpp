#include "mdriver/toolchain/compile_options.hpp"

#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/cache.hpp"

#include <map>

namespace mdriver {
namespace {

/// x86-64 instructions with 4-byte pointers, made to agree with -m32. docs/architecture.md explains.
Strings narrow_flags(const CSource& text, const fs::path& headers) {
    Strings flags{"-mx32",       "-idirafter",      "/usr/include/x86_64-linux-gnu",
                  "-idirafter",  headers / "x32",   "-D__NO_CTYPE",
                  "-D__thread=", "-D_Thread_local="};
    // -m32 aligns `double` and `long long` to 4 in a struct, but the option for that also caps what is asked
    // for.
    if (!text.mentions_any({"aligned", "__aligned__", "alignas", "_Alignas"}))
        flags.emplace_back("-fpack-struct=4");
    if (text.mentions_any({"__x86_64__", "__x86_64", "__amd64__", "__i386__", "__i386"}))
        append(flags, {"-include", headers / "x32" / "as_i386.h"});
    return flags;
}

std::string coverage_flag(const Compiler& compiler) {
    return compiler.is_clang() ? "-fsanitize-coverage=bb,trace-pc,no-prune" : "-fsanitize-coverage=trace-pc";
}

/// For the hooks in runner/child/tracer.cpp. Clang's own driver would refuse the option for -mx32.
Strings tracing_flags(const Compiler& compiler) {
    if (!compiler.is_clang())
        return {"-fsanitize=thread", coverage_flag(compiler)};
    return {"-Xclang", "-fsanitize=thread", "-mllvm", "-tsan-instrument-read-before-write",
            coverage_flag(compiler)};
}

/// Newer compilers refuse what GCC 12 only warns about. Each knows some of these ways back.
const Strings leniency{"-fpermissive",
                       "-Wno-error=implicit-function-declaration",
                       "-Wno-error=implicit-int",
                       "-Wno-error=int-conversion",
                       "-Wno-error=incompatible-pointer-types",
                       "-Wno-error=incompatible-function-pointer-types",
                       "-Wno-error=return-type",
                       "-Wno-error=return-mismatch"};

/// The option, or for a standard of C that the compiler does not know the newest one before it. May be empty.
Strings nearest_accepted(const std::string& option, const Compiler& compiler) {
    static const std::map<std::string, std::string> earlier{
        {"23", "2x"}, {"2x", "17"}, {"18", "17"}, {"17", "11"}};
    Strings taken = compiler.accepted({option});
    const std::size_t year = option.size() - 2;
    if (taken.empty() && option.starts_with("-std=") && earlier.contains(option.substr(year)))
        return nearest_accepted(option.substr(0, year) + earlier.at(option.substr(year)), compiler);
    return taken;
}

/// A course's options were written for its own compiler and processor. One that this compiler lacks, such
/// as -mavx2 on aarch64, must not fail the student.
Strings adapted(const Strings& flags, const Compiler& compiler) {
    const auto may_be_unknown = [](const std::string& flag) {
        return flag.starts_with("-std=") || flag.starts_with("-m") || flag.starts_with("-f") ||
               (flag.starts_with("-W") && !contains(flag, "pedantic"));
    };
    Strings kept;
    for (const std::string& flag : flags)
        if (!cannot_be_honoured(flag) &&
            !is_one_of(flag, {"-m32", "-mx32", "-m64"})) // The width is a setting of its own.
            append(kept, may_be_unknown(flag) ? nearest_accepted(flag, compiler) : Strings{flag});
    return kept;
}

} // namespace

Strings compile_options(const Compiler& compiler, const Sources& sources, const CSource& text,
                        const Course& course, const BuildOptions& options) {
    const fs::path headers = toolkit_folder() / "headers";
    // What the compilers of the lab's day did by default, whatever this one does.
    Strings flags = nearest_accepted("-std=gnu17", compiler);
    append(flags, {"-fcommon", "-fsigned-char", "-fno-pie", "-fno-stack-protector", "-U_FORTIFY_SOURCE"});
    Strings own = sources.flags;
    // What one compiler has no warning for, another may.
    if (const std::string wanted = compiler_family(sources.compiler);
        wanted == (compiler.is_clang() ? "gcc" : "clang"))
        std::erase(own, "-Werror");
    if (!is_one_of("-Werror", own))
        append(flags, compiler.accepted(leniency));
    append(flags, adapted(own, compiler));
    if (compiler.is_narrow(options.bits))
        append(flags, narrow_flags(text, headers));
    if (options.debugging != Debugging::none)
        append(flags, {"-gdwarf-4", "-w"}); // Older binutils cannot read version 5.
    if (options.debugging ==
        Debugging::profiled) // A call that became a jump would be counted for the caller.
        append(flags, {"-O2", "-fno-optimize-sibling-calls", coverage_flag(compiler)});
    if (options.debugging == Debugging::unoptimized)
        flags.emplace_back("-g3"); // So that gdb knows the macros.
    if (options.debugging >= Debugging::unoptimized)
        append(flags, {"-O0", "-fno-builtin"});
    if (options.debugging == Debugging::traced)
        append(flags, tracing_flags(compiler));

    if (options.emulated) // A vectorized loop may read past the break, or gather from many addresses.
        append(flags, {"-mno-avx", "-fno-tree-vectorize", "-fno-tree-slp-vectorize", "-U__mdriver_emulated"});
    // It keeps the two builds apart in the cache, and no source can see it.
    if (options.metered)
        flags.push_back(formatted("-U__mdriver_metered_{}", options.count_model));
    if (!sources.workspace.empty() && !compiler.accepted({"-fmacro-prefix-map=a=b"}).empty())
        flags.push_back("-fmacro-prefix-map=" + (sources.files[0].parent_path() / "").string() + "=");
    for (const fs::path& folder : sources.include_folders)
        flags.push_back("-I" + folder.string());
    append(flags, {"-I" + (headers / course.header_set).string(), "-I" + (headers / "common").string(),
                   formatted("-DMDRIVER_ALIGNMENT={}", course.alignment),
                   formatted("-DMDRIVER_HEAP_LIMIT={}", course.heap_limit)});
    return flags;
}

} // namespace mdriver
