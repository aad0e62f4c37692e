#include "mdriver/build/compiler.hpp"

#include "mdriver/build/cache.hpp"
#include "mdriver/sandbox/command.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"

#include <cstdlib>

namespace mdriver {
namespace {

fs::path find_first(const Strings& names, std::string_view advice) {
    for (const std::string& name : names)
        if (fs::path path = find_program(name); is_file(path))
            return path;
    throw MachineError(formatted("cannot find {}; {}", names[0], advice));
}

/// Empty if the compiler refuses `flags`.
std::string predefined_macros(const fs::path& compiler, const Strings& flags) {
    Strings command{compiler, "-dM", "-E", "-x", "c", "/dev/null"};
    command.insert(command.end(), flags.begin(), flags.end());
    const CommandResult result =
        run_command({.command = command, .environment = current_environment()}, 120, MiB);
    return result.succeeded() ? result.output : "";
}

/// "gcc 12 x32". Asking takes longer than a small build, so the answer is kept.
Strings describe(const Compiler& compiler) {
    const fs::path kept = cache_folder() / "compilers" / compiler.identity;
    if (Strings answer = words(is_file(kept) ? read_file(kept) : ""); answer.size() == 3)
        return answer;
    const std::string macros = predefined_macros(compiler.path, {"-include", "stdio.h"});
    const bool is_clang = contains(macros, "__clang_major__");
    const std::size_t version = macros.find(is_clang ? "__clang_major__ " : "__GNUC__ ");
    if (version == std::string::npos)
        throw MachineError(formatted("{} cannot compile C with <stdio.h>; install gcc and libc6-dev",
                                     compiler.path.string()));
    const bool x32 =
        contains(macros, "__x86_64__") && contains(predefined_macros(compiler.path, {"-mx32"}), "__ILP32__");
    Strings answer{is_clang ? "clang" : "gcc", words(macros.substr(version, 40)).at(1), x32 ? "x32" : "-"};
    write_file(kept, join(answer, " "));
    return answer;
}

Compiler find_compiler() {
    const char* named = std::getenv("MDRIVER_CC");
    Compiler compiler;
    compiler.path = named != nullptr && *named != '\0'
                        ? find_first({named}, "check MDRIVER_CC")
                        : find_first({"gcc", "cc", "clang"}, "install a C compiler");
    // A cross compiler's tools share its prefix.
    const std::string name = compiler.path.filename();
    compiler.objcopy =
        find_first({(contains(name, "gcc") ? name.substr(0, name.find("gcc")) : "") + "objcopy", "objcopy",
                    "llvm-objcopy"},
                   "install binutils");
    const fs::path real = fs::canonical(compiler.path);
    compiler.identity = Digest()
                            .add(real.string())
                            .add(std::to_string(fs::last_write_time(real).time_since_epoch().count()))
                            .hex();

    const Strings description = describe(compiler);
    compiler.is_clang = description[0] == "clang";
    compiler.major_version = static_cast<int>(parse_count(description[1]).value_or(0));
    compiler.builds_x32 = description[2] == "x32";
    return compiler;
}

} // namespace

const Compiler& c_compiler() {
    static const Compiler compiler = find_compiler();
    return compiler;
}

} // namespace mdriver
