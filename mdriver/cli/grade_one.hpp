#pragma once

#include "mdriver/cli/command.hpp"
#include "mdriver/grade/publish/autograder.hpp"

namespace mdriver {

struct PlatformRun {
    const Autograder& platform;
    fs::path submission;
    fs::path out;
    double seconds = 0;
    bool allow_weak_sandbox = false;
};

/// `grade --platform`. Whatever happens, the platform has a result before its time is up.
ExitCode grade_one(const PlatformRun& run, const std::function<Assignment()>& read_assignment);

} // namespace mdriver
