#pragma once

#include "mdriver/runner/program.hpp"
#include "mdriver/source/sources.hpp"

#include <set>

namespace mdriver {

enum class Debugging : std::uint8_t {
    none,
    symbols,     ///< The same code, with line numbers.
    profiled,    ///< Optimized, and it counts how often each stretch of its code runs.
    unoptimized, ///< Line numbers that are exact, and variables that a debugger can show.
    traced,      ///< The same, and it records its loads, stores and branches.
};

struct BuildOptions {
    int bits = 64;
    Debugging debugging = Debugging::none;
    bool metered = false;
    int count_model = newest_count_model; ///< Of a metered build.
    bool emulated = false;                ///< For a giant heap. `build_allocator` takes this from the course.
};

/// A variable that the allocator can write.
struct Global {
    std::string name;
    std::uint64_t size;
    std::uint64_t address = 0; ///< In the program; 0 if it is not known.
};

/// An allocator's sources, made into a runner.
struct Build {
    std::optional<Program> program; ///< Nothing if it failed.
    std::string failure;
    bool needs_newer_compiler = false; ///< The only errors are those of `Compiler::folds_constants`.
    std::string compiler;              ///< Its name and version.
    std::string compiler_output;       ///< Empty if the build came from the cache.
    Strings team;                      ///< The five strings of `team`, if it is defined.
    std::vector<Global> globals;       ///< Largest first.
    std::uint64_t constant_bytes = 0;
    std::string
        uncountable; ///< In a metered build, a statement of its assembly that the count cannot answer for.
    std::set<std::string> calls; ///< The names that it needs from memlib and the C library.
};

/// Builds, or finds the same build in the cache. Throws MachineError if the fault is not the sources'.
Build build_allocator(const Sources& sources, const Course& course, BuildOptions options);

} // namespace mdriver
