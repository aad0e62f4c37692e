#pragma once

#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Replays the trace twice in one process, with opposite payloads, and names the request at fault.
/// Throws MachineError if the machine got in the way.
TraceOutcome check_trace(const Program& program, const Trace& trace, const Plan& plan, int debug_level = 1);

/// For an allocator that is sound on the dirty heap but needs another size of heap in a timed pass, which
/// starts from zeros: takes the figures of a zeroed heap, with a warning, if that is why.
void recheck_on_zeros(TraceOutcome& outcome, const Program& program, const Trace& trace, const Plan& plan);

/// Checks each trace as the course's own driver would.
std::vector<TraceOutcome> check_as_stock(const Program& program, std::span<const Trace> traces,
                                         const Plan& plan, int debug_level);

/// Whether an allocator that is sound on the trace fails, or needs far more heap, if the unused part of its
/// stack and the memory around its heap are wiped between requests. Recursion leaves nothing there that is
/// read again.
bool keeps_data_outside_heap(const Program& program, const Trace& trace, const TraceOutcome& outcome,
                             const Plan& plan);

/// A first pass in a process of its own.
Pass fresh_pass(const Program& program, const Trace& trace, const Job& job, const Plan& plan, Step step);

} // namespace mdriver
