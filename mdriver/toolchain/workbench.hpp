#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/sandbox/process.hpp"
#include "mdriver/toolchain/compiler.hpp"

namespace mdriver {

/// How one step of a build went.
struct ToolResult {
    std::string failure; ///< Empty if it worked.
    std::string output;  ///< What the tools printed.

    [[nodiscard]] bool failed() const { return !failure.empty(); }
};

/// The folder in which one build is made, and the way to run a tool there.
class Workbench {
public:
    /// With a `workspace`, the tools run in the sandbox, and may read no other folder of the user's.
    Workbench(const Compiler& compiler, fs::path folder, fs::path workspace, const Limits& limits);

    [[nodiscard]] const Compiler& compiler() const { return compiler_; }
    [[nodiscard]] const fs::path& folder() const { return folder_; }

    /// The files of the first source are `0.o`, `0.s` and so on.
    [[nodiscard]] std::string path_of(std::size_t number, std::string_view extension) const;

    /// `failure` is what it means if the tool fails. Throws MachineError if the disk is full.
    [[nodiscard]] ToolResult run(const Strings& command, const std::string& failure) const;

private:
    void confine(Launch& launch) const;

    const Compiler& compiler_;
    fs::path folder_;
    fs::path workspace_;
    Limits limits_;
};

} // namespace mdriver
