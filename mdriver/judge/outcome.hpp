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
    std::uint64_t timed_heap_size = 0;
    std::vector<double> seconds;          ///< Of each timed pass.
    std::vector<double> baseline_seconds; ///< Of the baseline allocator, around each.
    std::vector<double> stock_seconds;    ///< Of passes on the terms of the course's own driver.
    std::optional<double> clock_seconds;  ///< Of a metered pass, whose `seconds` are counted.
    double instant_util = 0;              ///< Of the pass that a stock driver measures.
    std::vector<std::uint64_t> held;      ///< In the pass that has `instant_util`.
    double instructions = 0;
    bool on_zeroed_heap = false;
    bool jumps_astray = false;

    std::string output; ///< What the allocator printed in the first pass.

    [[nodiscard]] bool is_sound() const { return finished && first_error(findings) == nullptr; }
};

/// The heap size that counts. The stock drivers measure the second replay, and so does this, unless the
/// allocator needs more than a thousandth more when it is fresh or timed: learning the trace gains nothing.
std::uint64_t scored_heap_size(const TraceOutcome& outcome, const Plan& plan);

/// Whether some pass made do with a clearly smaller heap than the one that counts.
bool heap_size_varies(const TraceOutcome& outcome, const Plan& plan);

/// Adds what a pass found, once for each kind.
void merge(TraceOutcome& outcome, const Pass& pass);

} // namespace mdriver
