#include "mdriver/source/compiler_flags.hpp"

namespace mdriver {

Strings portable_flags(const Strings& command, const fs::path& folder) {
    // -Werror is left out: a newer compiler than the course's warns about more.
    static const Strings kept{"-Wall",
                              "-Wextra",
                              "-w",
                              "-ansi",
                              "-fwrapv",
                              "-fno-strict-aliasing",
                              "-fno-strict-overflow",
                              "-fgnu89-inline",
                              "-fno-builtin",
                              "-fno-inline",
                              "-funroll-loops",
                              "-funsigned-char",
                              "-fms-extensions",
                              "-fno-delete-null-pointer-checks",
                              "-march=native",
                              "-mpopcnt",
                              "-mlzcnt",
                              "-mbmi",
                              "-mbmi2",
                              "-msse4.2",
                              "-mavx",
                              "-mavx2"};
    Strings flags;
    for (std::size_t at = 0; at < command.size(); ++at) {
        std::string flag = command[at];
        if (is_one_of(flag, {"-D", "-U", "-I"}) && at + 1 < command.size())
            flag += command[++at];
        if (flag.starts_with("-I"))
            flags.push_back("-I" + (folder / flag.substr(2)).string());
        else if (is_one_of(flag.substr(0, 2), {"-O", "-D", "-U"}) || flag.starts_with("-std=") ||
                 flag.starts_with("-Wno-unused") || is_one_of(flag, kept))
            flags.push_back(flag);
    }
    return flags;
}

Strings fatal_warning_flags(const Strings& command) {
    Strings flags;
    for (const std::string& flag : command)
        if ((flag.starts_with("-W") && !contains(flag, ",")) || flag.starts_with("-pedantic"))
            flags.push_back(flag);
    return ranges::any_of(flags, [](const std::string& flag) { return flag.starts_with("-Werror"); })
               ? flags
               : Strings();
}

std::string compiler_family(const std::string& program) {
    std::string name = fs::path(program).filename();
    name.erase(name.find_last_not_of("-.0123456789") + 1);
    if (name == "clang" || name.starts_with("clang-with-"))
        return "clang";
    return name == "gcc" || name.ends_with("-gcc") ? "gcc" : name == "cc" ? "cc" : "";
}

bool cannot_be_honoured(std::string_view flag) {
    static const Strings stems =
        words("-flto -ffat-lto -fwhole-program -masm= -fsanitize -fprofile -ftest-coverage -fcoverage "
              "-finstrument-functions -fxray -fsplit-stack -fopenmp -emit-llvm -mindirect-branch "
              "-mfunction-return -mretpoline -fpatchable -mfentry");
    return is_one_of(flag, {"-c", "-S", "-E", "-p", "-pg", "--coverage", "-shared", "-fsyntax-only"}) ||
           ranges::any_of(stems, [&](const std::string& stem) { return flag.starts_with(stem); });
}

int width_of(const Strings& command) {
    int bits = 64;
    for (const std::string& flag : command)
        if (is_one_of(flag, {"-m32", "-mx32", "-m64"}))
            bits = flag == "-m64" ? 64 : 32;
    return bits;
}

} // namespace mdriver
