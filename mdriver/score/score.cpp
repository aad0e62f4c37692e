#include "mdriver/score/score.hpp"

#include <algorithm>
#include <cmath>

namespace mdriver {
namespace {

std::vector<TraceFigures> figures_of(const std::vector<TraceReport>& traces, Figure TraceReport::*time) {
    std::vector<TraceFigures> figures;
    figures.reserve(traces.size());
    for (const TraceReport& trace : traces)
        figures.push_back({trace.weight, static_cast<double>(trace.stated_weight), trace.valid,
                           static_cast<double>(trace.ops), static_cast<double>(trace.peak_payload),
                           static_cast<double>(trace.heap_size.value_or(0)),
                           trace.plain_util ? trace.plain_util : trace.util, (trace.*time).value_or(0),
                           trace.libc_secs.value_or(0), trace.instant_util, trace.instructions});
    return figures;
}

Figure mean_kops(const Report& report, const Scoring& scoring, Figure TraceReport::*time) {
    return average_kops(figures_of(report.traces, time), scoring.average);
}

/// A formula may divide by a figure that a failed or untimed run does not have.
double or_zero(double value) {
    return std::isfinite(value) ? value : 0;
}

Curve curve_for(const Scoring& scoring, bool checkpoint, Figure baseline_kops) {
    // What the 2016 course's servers gave, and the share of the baseline's throughput that stands for it.
    constexpr double usual_kops = 9000;
    constexpr double usual_checkpoint_kops = 13000;
    const double baseline_share = scoring.warms_baseline && !scoring.counted ? 0.38 : 0.4;
    Curve curve = checkpoint ? scoring.checkpoint : scoring.curve;
    if (!uses_reference(scoring, curve) || curve.reference_kops != 0)
        return curve;
    curve.reference_kops = checkpoint ? usual_checkpoint_kops : usual_kops;
    curve.reference_source = baseline_kops ? "the baseline allocator in this run" : "the built-in default";
    curve.reference_source += ", as no throughputs.txt lists this processor";
    if (baseline_kops)
        curve.reference_kops *= baseline_share * *baseline_kops / usual_kops;
    return curve;
}

double globals_penalty(const Report& report, const Course& course) {
    const Rules& rules = course.rules;
    if (rules.globals_bytes_per_point == 0 || report.global_bytes <= rules.globals_allowance ||
        course.severities.of(Kind::globals) == Severity::ignore)
        return 0;
    const auto excess = static_cast<double>(report.global_bytes - rules.globals_allowance);
    return std::min(excess / rules.globals_bytes_per_point, rules.globals_most_points);
}

double index_with_speed(Figures figures, double factor, const Curve& curve, const Course& course) {
    figures.relative *= factor;
    for (TraceFigures& trace : figures.traces)
        trace.secs /= factor;
    return or_zero(Scores(course.scoring, curve, course.rubric, figures).of_run("index"));
}

void store_results(Report& report, Scores& scores, const Scoring& scoring) {
    report.results = report.scores = {};
    for (const Formula& formula : scoring.results) {
        report.results.emplace_back(formula.name, or_zero(scores.of_run(formula.name)));
        if (is_reported(formula.name))
            report.scores.push_back(report.results.back());
    }
    for (std::size_t trace = 0; trace < report.traces.size(); ++trace) {
        TraceReport& each = report.traces[trace];
        each.results.clear();
        for (const Formula& formula : scoring.trace_results)
            each.results.emplace_back(formula.name, or_zero(scores.of_trace(formula.name, trace)));
        if (each.util && find_formula(scoring.trace_results, "util") != nullptr) {
            each.plain_util = each.plain_util ? each.plain_util : each.util;
            each.util = or_zero(scores.of_trace("util", trace));
        }
    }
}

} // namespace

std::size_t Report::valid_traces() const {
    return static_cast<std::size_t>(
        std::count_if(traces.begin(), traces.end(), [](const auto& trace) { return trace.valid; }));
}

std::size_t Report::errors() const {
    return static_cast<std::size_t>(
        std::count_if(findings.begin(), findings.end(),
                      [](const Finding& finding) { return finding.severity == Severity::error; }));
}

std::string Report::output() const {
    std::string all;
    for (const TraceReport& trace : traces)
        all += trace.output + (trace.output.empty() || trace.output.ends_with('\n') ? "" : "\n");
    return all;
}

void score(Report& report, const Course& course, bool checkpoint) {
    report.valid = report.built && report.errors() == 0 && report.valid_traces() == report.traces.size();
    const Scoring& scoring = course.scoring;
    const Figure baseline_kops = mean_kops(report, scoring, &TraceReport::baseline_secs);
    const Figure typical_kops = mean_kops(report, scoring, &TraceReport::typical_secs);
    report.relative = typical_kops && baseline_kops ? Figure(*typical_kops / *baseline_kops) : std::nullopt;
    report.kops = mean_kops(report, scoring, &TraceReport::secs);
    report.libc_kops = mean_kops(report, scoring, &TraceReport::libc_secs);
    // Kops is of the best passes, so the baseline's is scaled to those: the score then rests on `relative`
    // alone.
    report.curve =
        curve_for(scoring, checkpoint && scoring.has_checkpoint,
                  report.kops && report.relative ? Figure(*report.kops / *report.relative) : std::nullopt);
    // The stock driver.pl takes one or the other, and leaves the second to the ordinary run.
    report.penalty = !report.valid || report.is_emulated             ? 0
                     : has_kind(report.findings, Kind::giant_failed) ? course.giants.penalty
                                                                     : globals_penalty(report, course);

    const Figures figures{figures_of(report.traces, &TraceReport::secs),
                          report.valid ? 0 : std::max(1.0, static_cast<double>(report.errors())),
                          report.relative.value_or(0), report.penalty, checkpoint};
    Scores scores(scoring, report.curve, course.rubric, figures);
    report.util = average_util(figures.traces) ? Figure(or_zero(scores.of_run("util"))) : std::nullopt;
    report.kops = report.kops ? Figure(or_zero(scores.of_run("kops"))) : std::nullopt;
    report.index = {or_zero(scores.of_run("util_part")), or_zero(scores.of_run("throughput_part")),
                    or_zero(scores.of_run("index"))};
    report.points = or_zero(scores.of_run("points"));
    store_results(report, scores, scoring);
    const double spread = std::min(report.spread.value_or(0), 0.5);
    report.points_in_doubt = std::abs(index_with_speed(figures, 1 + spread, report.curve, course) -
                                      index_with_speed(figures, 1 - spread, report.curve, course)) /
                             2;
    report.gains_by_speed = index_with_speed(figures, 2, report.curve, course) > report.index.total;
    report.has_speed_to_spare =
        scoring.results.empty() && !report.gains_by_speed &&
        index_with_speed(figures, 2.0 / 3, report.curve, course) == report.index.total;
    report.preset = course.preset;
    report.doubt = course.doubt;
    if (report.valid && report.kops && report.util &&
        !(std::isfinite(scores.of_run("index")) && std::isfinite(scores.of_run("points"))))
        report.doubt = "the course's formula gives no number for these figures, as when it divides by 0";
}

double most_points(const Course& course, std::size_t traces) {
    const Rubric& rubric = course.rubric;
    const double stated = rubric.correctness_points + rubric.points_per_trace * static_cast<double>(traces) +
                          rubric.index_points;
    if (find_formula(course.scoring.results, "points") == nullptr)
        return stated;
    const TraceFigures perfect{.valid = true,
                               .ops = 1e6,
                               .peak = 1e7,
                               .heap = 1e7,
                               .util = 1,
                               .secs = 1e-9,
                               .libc_secs = 1,
                               .instant_util = 1};
    const Figures figures{std::vector(traces, perfect), 0, 1e9};
    const Curve curve = curve_for(course.scoring, false, std::nullopt);
    // A score with no cap is out of what the rubric says.
    const double best = Scores(course.scoring, curve, rubric, figures).of_run("points");
    return best > 0 && best <= stated ? best : stated;
}

} // namespace mdriver
