#include "mdriver/toolchain/compiler.hpp"

#include "mdriver/sandbox/command.hpp"
#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/parallel.hpp"
#include "mdriver/toolchain/cache.hpp"

#include <cstdlib>

#include <sys/wait.h>

namespace mdriver {
namespace {

fs::path find_first(const Strings& names, std::string_view advice) {
    for (const std::string& name : names)
        if (fs::path path = find_program(name); is_file(path))
            return path;
    throw MachineError(formatted("cannot find {}; {}", names[0], advice));
}

fs::path objcopy_for(const std::string& compiler) {
    // A cross compiler's tools share its prefix.
    const std::string prefix = contains(compiler, "gcc") ? compiler.substr(0, compiler.find("gcc")) : "";
    return find_first({prefix + "objcopy", "objcopy", "llvm-objcopy"}, "install binutils");
}

std::string identity_of(const fs::path& program) {
    const fs::path real = fs::canonical(program);
    return Digest()
        .add(real.string())
        .add(
            program.filename().string()) // ccache and its kin stand for whichever compiler they are named as.
        .add(std::to_string(fs::last_write_time(real).time_since_epoch().count()))
        .hex();
}

/// Such as clang-16, where there is no plain clang.
Strings numbered(const std::string& family) {
    constexpr int newest = 40;
    Strings names;
    for (int version = newest; version > 3; --version)
        names.push_back(formatted("{}-{}", family, version));
    return names;
}

fs::path find_compiler(const std::string& named) {
    if (const char* chosen = std::getenv("MDRIVER_CC"); chosen != nullptr && *chosen != '\0')
        return find_first({chosen}, "check MDRIVER_CC");
    const std::string family = compiler_family(named) == "clang" ? "clang" : "gcc";
    Strings names{family};
    append(names, numbered(family));
    // Only an installed compiler is run: never one of the lab's own files, nor one for another processor.
    const std::string name = fs::path(named).filename();
    if (is_one_of(name, names)) {
        names.insert(names.begin(), name);
        if (const std::string path = fs::path(named).lexically_normal();
            path.starts_with("/usr/") || path.starts_with("/opt/"))
            names.insert(names.begin(), path);
    }
    if (family == "gcc")
        append(names, {"cc", "clang"});
    for (const std::string& each : names)
        if (fs::path path = find_program(each); is_file(path))
            return path;
    throw MachineError(family == "gcc" ? "cannot find gcc; install a C compiler"
                                       : "this course builds with Clang, and there is none here; install the "
                                         "package clang, or name another compiler in MDRIVER_CC");
}

/// A line for each option: `+` or `-`, then the option.
fs::path answers_file(const std::string& identity) {
    return cache_folder() / "compilers" / (identity + ".options");
}

} // namespace

Compiler::Compiler(fs::path path)
    : path_(std::move(path)), objcopy_(objcopy_for(path_.filename())), identity_(identity_of(path_)) {
    const fs::path kept = answers_file(identity_);
    for (const std::string& line : split(is_file(kept) ? read_file(kept) : "", '\n'))
        if (!line.empty())
            answers_[line.substr(1)] = line[0] == '+';
    if (answers_.empty() && !compiles({"-include", "stdio.h"}))
        throw MachineError(
            formatted("{} cannot compile C with <stdio.h>; install gcc and libc6-dev", path_.string()));

    const fs::path version = fs::path(kept).replace_extension("version");
    if (!is_file(version))
        write_file(
            version,
            run_command({.command = {path_, "--version"}, .environment = current_environment()}, 120).output +
                "\n");
    version_ = printable(split(read_file(version), '\n')[0]);
}

bool Compiler::folds_constants() const {
    const ScratchFolder folder;
    write_file(folder.path() / "constants.h", "static const int one = 1;\nconst int two = 2 * one;\n");
    return compiles({"-O2", "-include", folder.path() / "constants.h"});
}

fs::path Compiler::addr2line() const {
    const fs::path beside =
        objcopy_.parent_path() / replace_all(objcopy_.filename().string(), "objcopy", "addr2line");
    return is_file(beside) ? beside : find_program("addr2line");
}

bool Compiler::is_narrow(int bits) const {
    return bits == 32 && !accepted({"-mx32"}).empty();
}

Strings Compiler::accepted(const Strings& options) const {
    const std::lock_guard lock(mutex_);
    Strings unknown = options;
    std::erase_if(unknown, [&](const std::string& option) { return answers_.contains(option); });
    if (!unknown.empty()) {
        learn(unknown);
        std::string lines;
        for (const auto& [option, is_accepted] : answers_)
            if (!contains(option, "\n"))
                lines += (is_accepted ? "+" : "-") + option + "\n";
        write_file(answers_file(identity_), lines);
    }
    Strings taken = options;
    std::erase_if(taken, [&](const std::string& option) { return !answers_.at(option); });
    return taken;
}

// Each is tried alone, since a compiler may overlook an option that a later one overrides.
void Compiler::learn(const Strings& options) const {
    std::vector<char> taken(options.size());
    for_each_index(options.size(), usable_cores(),
                   [&](std::size_t at) { taken[at] = compiles({options[at]}) ? 1 : 0; });
    for (std::size_t at = 0; at < options.size(); ++at)
        answers_[options[at]] = taken[at] != 0;
}

bool Compiler::compiles(const Strings& options) const {
    constexpr double patience = 120;
    // Some options are refused with a mere warning, which would then stand above every student's own.
    Strings command{path_, "-Werror", "-S", "-o", "/dev/null", "-x", "c", "/dev/null"};
    append(command, options);
    const CommandResult result =
        run_command({.command = command, .environment = current_environment()}, patience);
    // An answer is kept for good, so one that the machine spoiled must not pass for a refusal.
    if (result.timed_out || !WIFEXITED(result.status))
        throw MachineError(formatted("{} was stopped before it could compile an empty file", path_.string()));
    return result.succeeded();
}

const Compiler& c_compiler(const std::string& named) {
    static std::mutex mutex;
    static std::map<std::string, Compiler> compilers;
    const std::lock_guard lock(mutex);
    if (!compilers.contains(named))
        compilers.try_emplace(named, find_compiler(named));
    return compilers.at(named);
}

} // namespace mdriver
