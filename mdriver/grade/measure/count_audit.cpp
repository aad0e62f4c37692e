#include "mdriver/grade/measure/count_audit.hpp"

#include "mdriver/score/formulas.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {

bool needs_audit(const Report& counted, const Scoring& scoring) {
    constexpr double for_starting =
        0.3e-3; // Cold caches and page faults, which are all of a tiny trace's time.
    std::vector<TraceFigures> by_clock;
    by_clock.reserve(counted.traces.size());
    for (const TraceReport& trace : counted.traces)
        by_clock.push_back({.weight = trace.weight,
                            .valid = trace.valid,
                            .ops = static_cast<double>(trace.ops),
                            .secs = std::max(trace.clock_secs.value_or(0) - for_starting, 1e-9)});
    const Figure kops = average_kops(by_clock, scoring.average);
    return counted.counted && kops && counted.kops > most_time_over_count * *kops;
}

std::string audit(const Report& counted, const Report& timed) {
    if (!counted.kops || !counted.relative)
        return "";
    if (timed.valid_traces() < counted.valid_traces() || !timed.kops || !timed.relative)
        return "it passes when its work is counted, and fails when it is timed";
    // On a slow or emulated machine the baseline is slow too.
    const double excess = std::min(*counted.kops / *timed.kops, *counted.relative / *timed.relative);
    if (excess <= most_time_over_count)
        return "";
    return formatted(
        "it takes {:.0f} times as long as its counted work says, and the limit is {:.0f}; it may "
        "spend its time in the C library, or change the counter",
        excess, most_time_over_count);
}

} // namespace mdriver
