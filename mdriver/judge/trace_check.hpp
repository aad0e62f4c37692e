#pragma once

#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Replays the trace twice in one process, with opposite payloads, and names the request at fault.
/// Throws MachineError if the machine got in the way.
TraceOutcome check_trace(const Program& program, const Trace& trace, const Course& course,
                         int debug_level = 1);

/// A first pass in a process of its own.
Pass fresh_pass(const Program& program, const Trace& trace, const Job& job, const Course& course, Step step);

/// Whether a fresh pass is sound with the stock driver's heap and payloads.
bool passes_with_stock_fill(const Program& program, const Trace& trace, const Course& course);

} // namespace mdriver
