#pragma once

#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Adds a timed pass to a sound outcome, in a process in which the allocator has not run before. For a
/// metered program, the time is that of its counted work.
///
/// Under the stock driver's fill, an allocator that fails so is timed as that driver would time it: after its
/// replays of `history`, which ends with the trace.
void add_timed_pass(TraceOutcome& outcome, const Program& program, std::span<const Trace> history,
                    const Plan& plan);

/// The same for `stock_seconds`: a pass on the terms of the course's own driver, with the processor's caches
/// and predictors warm, and paying what its memlib costs.
void add_stock_timed_pass(TraceOutcome& outcome, const Program& program, std::span<const Trace> history,
                          const Plan& plan);

} // namespace mdriver
