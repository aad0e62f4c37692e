#pragma once

#include "mdriver/capture/heap_log.hpp"

namespace mdriver {

struct RecordedProgram {
    Capture capture;
    std::uint32_t processes = 0;
    int status = 0; ///< As `waitpid` gives it.
};

/// Runs a program and records what it and its children allocate; with `only`, just those of that name.
/// Throws InputError for a program that cannot be recorded.
RecordedProgram record(const Strings& command, const std::string& only, const CaptureOptions& options);

} // namespace mdriver
