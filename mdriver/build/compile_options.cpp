#include "mdriver/build/compile_options.hpp"

#include "mdriver/build/cache.hpp"
#include "mdriver/support/format.hpp"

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

} // namespace

Strings compile_options(const Compiler& compiler, const Sources& sources, const CSource& text,
                        const Course& course, const BuildOptions& options) {
    const fs::path headers = toolkit_folder() / "headers";
    // What the compilers of the lab's day did by default, whatever this one does.
    Strings flags{"-std=gnu17",           "-fcommon",         "-fsigned-char", "-fno-pie",
                  "-fno-stack-protector", "-U_FORTIFY_SOURCE"};
    append(flags, sources.flags);
#ifndef __x86_64__
    // A course's options for x86, such as -mavx2, would stop the compiler.
    std::erase_if(flags,
                  [](const std::string& flag) { return flag.starts_with("-m") && flag != "-march=native"; });
#endif
    if (compiler.is_clang)
        append(flags, {"-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int",
                       "-Wno-error=int-conversion", "-Wno-error=incompatible-function-pointer-types",
                       "-Wno-error=return-type"});
    else if (compiler.major_version >= 14)
        flags.emplace_back("-fpermissive");
    if (compiler.is_narrow(options.bits))
        append(flags, narrow_flags(text, headers));
    if (options.debugging != Debugging::none)
        append(flags, {"-g",
                       compiler.is_clang                  ? "-gdwarf-4"
                       : compiler.is_narrow(options.bits) ? "-gno-as-loc-support"
                                                          : "-g",
                       "-w"});
    if (options.debugging == Debugging::unoptimized)
        append(flags, {"-O0", "-fno-builtin"});

    // It keeps the two builds apart in the cache, and no source can see it.
    if (options.metered)
        flags.emplace_back("-U__mdriver_metered");
    if (!sources.workspace.empty())
        flags.push_back("-fmacro-prefix-map=" + (sources.files[0].parent_path() / "").string() + "=");
    for (const fs::path& folder : sources.include_folders)
        flags.push_back("-I" + folder.string());
    append(flags, {"-I" + (headers / course.header_set).string(), "-I" + (headers / "common").string(),
                   formatted("-DMDRIVER_ALIGNMENT={}", course.alignment),
                   formatted("-DMDRIVER_HEAP_LIMIT={}", course.heap_limit)});
    return flags;
}

} // namespace mdriver
