#include "mdriver/evaluate/count_audit.hpp"

#include "mdriver/evaluate/timing.hpp"
#include "mdriver/runner/clocks.hpp"
#include "mdriver/score/formulas.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

/// An allocator may take this many times as long as its counted work says.
constexpr double most_time_over_count = 20;

/// The counted passes include the meter's own work, so slow ones are no proof.
bool has_slow_passes(const Report& counted, Average average) {
    constexpr double for_starting = 0.3e-3; // Cold caches and page faults are all of a tiny trace's time.
    std::vector<TraceFigures> by_clock;
    by_clock.reserve(counted.traces.size());
    for (const TraceMeasurement& trace : counted.traces)
        by_clock.push_back({.weight = trace.weight,
                            .valid = trace.valid,
                            .ops = static_cast<double>(trace.ops),
                            .secs = std::max(trace.clock_secs.value_or(0) - for_starting, 1e-9)});
    const Figure kops = average_kops(by_clock, average);
    return kops && counted.score.kops > most_time_over_count * *kops;
}

Report by_clock(const Evaluation& counted, int bits) {
    Course course = counted.plan().course;
    course.scoring.counted = false;
    Subject subject = counted.subject();
    subject.sources.bits = bits;
    EvaluationOptions options = counted.options();
    options.twins = options.explain = options.stock_timing = false;
    Evaluation timed(std::move(subject), counted.plan().under(course), counted.traces(), options);
    timed.check();
    time_in_turns(std::array{&timed});
    if (timed.plan().is_past_deadline())
        throw MachineError("the time ran out while its counted work was being held against the clock");
    return report_on(timed.measurement(), course);
}

} // namespace

std::string audit_count(const Evaluation& counted) {
    const Course& course = counted.plan().course;
    const Report report = report_on(counted.measurement(), course);
    if (!report.counted || timekeeping().by == Timekeeping::By::nothing ||
        !has_slow_passes(report, course.scoring.average))
        return "";
    const Report timed = by_clock(counted, report.bits);
    return audit(report.score, timed.valid_traces() < report.valid_traces() ? Score() : timed.score);
}

std::string audit(const Score& counted, const Score& timed) {
    if (!counted.kops || !counted.relative)
        return "";
    if (!timed.kops || !timed.relative)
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
