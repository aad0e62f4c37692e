#pragma once

#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Adds a timed pass to a sound outcome, in a process in which the allocator has not run before. For a
/// metered program, the time is that of its counted work. With a `cost`, the time goes to `charged_seconds`.
///
/// Under the stock driver's fill, an allocator that fails so is timed as that driver would time it: after its
/// replays of `history`, which ends with the trace.
void add_timed_pass(TraceOutcome& outcome, const Program& program, std::span<const Trace> history,
                    const Course& course, memlib::GrowthCost cost = memlib::GrowthCost::none);

/// What the course's thresholds for Kops take for granted. A score that rests on the baseline needs none.
memlib::GrowthCost cost_to_charge(const Course& course, bool checkpoint);

} // namespace mdriver
