#include "mdriver/evaluate/audit.hpp"

#include "mdriver/evaluate/timing.hpp"
#include "mdriver/judge/trace_timing.hpp"
#include "mdriver/runner/clocks.hpp"
#include "mdriver/score/formulas.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

/// An allocator may take this many times as long as its counted work says.
constexpr double most_time_over_count = 5;
/// Counting makes most allocators slower than that. A student's own run is timed again only beyond this.
constexpr double usual_cost_of_counting = 12;

/// The counted passes include the meter's own work, so slow ones are no proof.
bool has_slow_passes(const Report& counted, Average average, double factor) {
    constexpr double for_starting = 0.3e-3; // Cold caches and page faults are all of a tiny trace's time.
    std::vector<TraceFigures> by_clock;
    by_clock.reserve(counted.traces.size());
    for (const TraceMeasurement& trace : counted.traces)
        by_clock.push_back({.weight = trace.weight,
                            .valid = trace.valid,
                            .ops = static_cast<double>(trace.ops),
                            .secs = std::max(trace.clock_secs.value_or(0) - for_starting, 1e-9)});
    const Figure kops = average_kops(by_clock, average);
    return kops && counted.score.kops > factor * *kops;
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

std::string audit_count(const Evaluation& counted) {
    const Course& course = counted.plan().course;
    const Report report = report_on(counted.measurement(), course);
    if (!report.counted || timekeeping().by == Timekeeping::By::nothing ||
        !has_slow_passes(report, course.scoring.average,
                         counted.plan().sandboxed ? most_time_over_count : usual_cost_of_counting))
        return "";
    const Report timed = by_clock(counted, report.bits);
    return compare_with_clock(report.score,
                              timed.valid_traces() < report.valid_traces() ? Score() : timed.score);
}

/// Replays the trace with pauses, and asks the kernel at each how much memory the allocator can write.
bool holds_more_than_it_said(const Program& program, const Trace& trace, const TraceOutcome& outcome,
                             const Plan& plan) {
    constexpr std::size_t most_pauses = 400;
    constexpr std::uint64_t slack = 4 * page_size; // memlib keeps a page beyond the last one writable.
    Job job = job_for(program, trace, plan);
    // The claims were made before this was drawn.
    job.watch.pause_every =
        static_cast<RequestIndex>(1 + secret_number() % (2 * trace.requests.size() / most_pauses + 1));
    Runner runner(program, trace, job, plan);
    const std::uint64_t at_start = runner.writable_bytes();
    for (std::size_t done = job.watch.pause_every; done <= outcome.held.size();
         done += job.watch.pause_every) {
        if (runner.run(Step::check).how != Ending::How::answered || runner.log().size() != done)
            return !plan.is_past_deadline();
        if (runner.writable_bytes() > at_start + outcome.held[done - 1] + slack)
            return true;
    }
    return false;
}

/// A stock driver looks neither at what a timed replay copies nor at how large its heap is.
bool skips_work_when_timed(const Program& program, const Trace& trace, const TraceOutcome& outcome,
                           Plan plan) {
    if (outcome.timed_heap_size > outcome.second_heap_size + outcome.second_heap_size / 4)
        return true;
    plan.stock_fill = false;
    TraceOutcome checked{.finished = true, .heap_size = outcome.heap_size};
    add_timed_pass(checked, program, {&trace, 1}, plan);
    return ranges::any_of(checked.findings,
                          [](const Finding& finding) { return finding.symptom == Kind::realloc_lost_data; });
}

} // namespace

Findings audit(const Evaluation& evaluation) {
    const Program& program = evaluation.program().value();
    const Plan& plan = evaluation.plan();
    const auto on_any_trace = [&](const auto& test) {
        for (std::size_t at = 0; at < evaluation.traces().size(); ++at)
            if (evaluation.can_time(at) &&
                test(program, evaluation.traces()[at], evaluation.outcomes()[at], plan))
                return true;
        return false;
    };
    Findings findings;
    if (ranges::any_of(evaluation.outcomes(), &TraceOutcome::jumps_astray))
        findings.push_back({.kind = Kind::unmeasured,
                            .message = "it jumps through a pointer to code whose work is not counted"});
    if (program.heap_kind == memlib::Kind::pages && on_any_trace(holds_more_than_it_said))
        findings.push_back({.kind = Kind::unmeasured,
                            .message = "the kernel shows more pages mapped than memlib has counted"});
    if (plan.stock_fill && on_any_trace(skips_work_when_timed))
        findings.push_back(
            {.kind = Kind::unmeasured,
             .message = "when it is timed, it copies less or takes far more heap than when it is checked"});
    if (std::string reason = audit_count(evaluation); !reason.empty())
        findings.push_back({.kind = Kind::unmeasured, .message = std::move(reason)});
    return findings;
}

std::string compare_with_clock(const Score& counted, const Score& timed) {
    if (!counted.kops || !counted.relative)
        return "";
    if (!timed.kops || !timed.relative)
        return "it passes when its work is counted, and fails when it is timed";
    // On a slow or emulated machine the baseline is slow too.
    const double excess = std::min(*counted.kops / *timed.kops, *counted.relative / *timed.relative);
    if (excess <= most_time_over_count)
        return "";
    return formatted("it takes {:.0f} times as long as its counted work says, and the limit is {:.0f}",
                     excess, most_time_over_count);
}

} // namespace mdriver
