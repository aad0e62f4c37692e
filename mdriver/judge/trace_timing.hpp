#pragma once

#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Adds a timed pass to a sound outcome, in a process in which the allocator has not run before. For a
/// metered program, the time is that of its counted work.
void add_timed_pass(TraceOutcome& outcome, const Program& program, const Trace& trace, const Course& course);

} // namespace mdriver
