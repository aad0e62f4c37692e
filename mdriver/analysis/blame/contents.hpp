#pragma once

#include "mdriver/judge/trace_check.hpp"

namespace mdriver {

/// Where the course's own driver passes a trace that failed here, says so, and what a real program would
/// suffer.
void compare_with_stock(std::vector<TraceOutcome>& outcomes, const Program& program,
                        std::span<const Trace> traces, const Plan& plan);

} // namespace mdriver
