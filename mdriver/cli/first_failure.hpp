#pragma once

#include "mdriver/cli/setup.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

/// Checks the setup's one allocator, untimed, for the commands that work on a failure.
class FirstFailure {
public:
    /// Prints the compiler's errors if it does not build.
    explicit FirstFailure(Setup& setup);

    Evaluation evaluation;
    Report report;
    const Finding* finding = nullptr; ///< The error that comes soonest in its trace, or else a warning.
    const Trace* trace = nullptr;
};

} // namespace mdriver
