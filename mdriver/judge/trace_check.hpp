#pragma once

#include "mdriver/judge/pass.hpp"

namespace mdriver {

/// Everything that is known about one allocator on one trace.
struct TraceOutcome {
    Findings findings;
    Pass checked;                ///< The first pass.
    bool finished = false;       ///< Every pass reached the end.
    std::uint64_t heap_size = 0; ///< The largest of any pass.
    std::uint64_t second_heap_size = 0;
    std::vector<double> seconds;          ///< Of each timed pass.
    std::vector<double> baseline_seconds; ///< Of the baseline allocator, around each.
    std::string output;                   ///< What the allocator printed in the first pass.

    [[nodiscard]] bool is_sound() const { return finished && first_error(findings) == nullptr; }
};

/// The heap size that counts. The stock drivers measure the second replay, and so does this, unless the
/// allocator needs more than a thousandth more when it is fresh or timed: learning the trace gains nothing.
std::uint64_t scored_heap_size(const TraceOutcome& outcome, const Course& course);

/// Whether some pass made do with a clearly smaller heap than the one that counts.
bool heap_size_varies(const TraceOutcome& outcome, const Course& course);

/// Replays the trace twice in one process, with opposite payloads, and names the request at fault.
/// Throws MachineError if the machine got in the way.
TraceOutcome check_trace(const Program& program, const Trace& trace, const Course& course,
                         int debug_level = 1);

/// A first pass in a process of its own.
Pass fresh_pass(const Program& program, const Trace& trace, const Job& job, const Course& course, Step step);

/// Whether a fresh pass is sound with the stock driver's heap and payloads.
bool passes_with_stock_fill(const Program& program, const Trace& trace, const Course& course);

/// Adds a timed pass to a sound outcome, in a process in which the allocator has not run before. For a
/// metered program, the time is that of its counted work.
void add_timed_pass(TraceOutcome& outcome, const Program& program, const Trace& trace, const Course& course);

} // namespace mdriver
