#pragma once

#include "mdriver/judge/report.hpp"
#include "mdriver/judge/trace_check.hpp"

namespace mdriver {

/// Replays the trace once more, up to the failure of `outcome` if it has one, and keeps what happened.
std::shared_ptr<const History> record_history(const Program& program, const Trace& trace, Course course,
                                              const TraceOutcome& outcome);

} // namespace mdriver
