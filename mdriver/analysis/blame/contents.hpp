#pragma once

#include "mdriver/judge/trace_check.hpp"

namespace mdriver {

/// If the course's own driver passes a trace that failed here, says so, and how a real program would suffer.
void compare_with_stock(std::vector<TraceOutcome>& outcomes, const Program& program,
                        std::span<const Trace> traces, const Plan& plan);

} // namespace mdriver
