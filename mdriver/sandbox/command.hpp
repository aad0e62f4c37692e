#pragma once

#include "mdriver/sandbox/process.hpp"

namespace mdriver {

struct CommandResult {
    int status = 0; ///< As `waitpid` gives it.
    bool timed_out = false;
    std::string output;

    [[nodiscard]] bool succeeded() const { return status == 0 && !timed_out; }
};

/// Runs a program to its end, or until `seconds` of wall time have passed.
CommandResult run_command(const Launch& launch, double seconds, std::uint64_t output_limit = 64 * KiB);

} // namespace mdriver
