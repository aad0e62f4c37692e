#include "mdriver/score/report.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

/// Nothing unless the allocator is tuned to a trace.
Figure gain_by_tuning(Measurement measured, const Course& course) {
    if (ranges::none_of(measured.traces, [](const auto& trace) { return trace.twin_util.has_value(); }))
        return measured.first_tuned_gain;
    // Where tuning is an error, this is what it would have gained.
    std::erase_if(measured.findings,
                  [](const Finding& finding) { return finding.kind == Kind::trace_tuned; });
    for (TraceMeasurement& trace : measured.traces)
        trace.valid |= trace.twin_util && trace.plain_util;
    const double index = score_of(measured, course).index.total;
    for (TraceMeasurement& trace : measured.traces) {
        trace.plain_util = trace.twin_util ? trace.twin_util : trace.plain_util;
        for (Figure* time : {&trace.secs, &trace.typical_secs})
            *time = *time ? Figure(**time * trace.twin_slowdown) : std::nullopt;
        if (trace.twin_util > 0)
            trace.heap_size =
                static_cast<std::uint64_t>(static_cast<double>(trace.peak_payload) / *trace.twin_util);
    }
    return index - score_of(measured, course).index.total;
}

bool is_unsettled(const Report& report) {
    constexpr double unsettled_spread = 0.05;
    constexpr std::uint64_t fewest_requests = 1000; // Nobody scores by a trace that is all noise.
    return report.valid() && report.spread > unsettled_spread &&
           report.score.points_in_doubt >= negligible_points &&
           ranges::any_of(report.traces,
                          [](const TraceMeasurement& trace) { return trace.ops >= fewest_requests; });
}

/// An allocator with an error has no index to protect, unless the course gives one all the same.
void refer_to_person(Report& report, const Course& course) {
    Strings reasons = report.old_audit.empty() ? Strings() : Strings{report.old_audit};
    for (const Finding& finding : report.findings) {
        const bool gains = finding.kind == Kind::unmeasured || report.score.index.total > 0;
        if (finding.severity != Severity::warning || !gains || is_one_of(finding.message, reasons) ||
            is_one_of(finding.message, report.concerns))
            continue;
        if (has_trait(finding.kind, Trait::withholds) ||
            is_one_of(name_of(finding.kind), course.rules.held_kinds))
            reasons.push_back(finding.message);
        else if (has_trait(finding.kind, Trait::needs_person))
            report.concerns.push_back(finding.message);
    }
    if (report.timed && report.score.index.total > course.rules.held_index)
        reasons.push_back(
            formatted("its index of {:.1f} is above {:g}, which this course does not expect of any allocator",
                      report.score.index.total, course.rules.held_index));
    report.withheld = join(reasons, "; ");
}

} // namespace

Report report_on(Measurement measured, const Course& course) {
    Report report{std::move(measured)};
    report.score = score_of(report, course);
    report.tuned_gain = gain_by_tuning(report, course);
    report.is_checkpoint = course.scoring.is_checkpoint;
    report.is_estimate = report.score.kops && !course.why_not_counted.empty();
    report.preset = course.preset;

    if (is_unsettled(report))
        report.notes.push_back(formatted("the timing of {} would not settle, with a spread of {:.0f}%, or "
                                         "{:.1f} points; --cost count is steady on any machine",
                                         report.allocator, 100 * report.spread.value_or(0),
                                         report.score.points_in_doubt));
    if (report.is_estimate)
        report.notes.push_back(
            "this score is an estimate by the clock: the course scores counted work, and " +
            course.why_not_counted);
    for (Finding& finding : report.findings) {
        if (finding.kind == Kind::trace_tuned)
            finding.message +=
                formatted(", which gains at least {:.1f} points of the index", report.tuned_gain.value_or(0));
        if (!course.rules.suspects)
            finding.explanation = {};
    }
    refer_to_person(report, course);
    return report;
}

} // namespace mdriver
