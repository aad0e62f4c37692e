#pragma once

#include "mdriver/judge/trace_check.hpp"

namespace mdriver {

struct ShrinkOptions {
    int debug_level = 1;
    double seconds = 60;
    std::function<void(std::size_t requests)> progress;
};

/// A valid trace, as short as can be found, that gives the same kind of finding in the same function, and for
/// a crash at the same instruction.
Trace shrink(const Program& program, const Trace& trace, const Finding& finding, const Plan& plan,
             const ShrinkOptions& options);

} // namespace mdriver
