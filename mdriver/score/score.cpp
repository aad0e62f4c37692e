#include "mdriver/score/score.hpp"

#include <algorithm>
#include <cmath>

namespace mdriver {
namespace {

std::vector<TraceFigures> figures_of(const std::vector<TraceMeasurement>& traces,
                                     Figure TraceMeasurement::*time) {
    std::vector<TraceFigures> figures;
    figures.reserve(traces.size());
    for (const TraceMeasurement& trace : traces)
        figures.push_back({trace.weight, static_cast<double>(trace.stated_weight), trace.valid,
                           static_cast<double>(trace.ops), static_cast<double>(trace.peak_payload),
                           static_cast<double>(trace.heap_size.value_or(0)), trace.plain_util,
                           (trace.*time).value_or(0), trace.libc_secs.value_or(0), trace.instant_util,
                           trace.instructions});
    return figures;
}

Figure mean_kops(const Measurement& measured, const Scoring& scoring, Figure TraceMeasurement::*time) {
    return average_kops(figures_of(measured.traces, time), scoring.average);
}

/// A formula may divide by a figure that a failed or untimed run does not have.
double or_zero(double value) {
    return std::isfinite(value) ? value : 0;
}

Curve curve_for(const Scoring& scoring, Figure baseline_kops) {
    // What the 2016 course's servers gave, and the share of the baseline's throughput that stands for it.
    constexpr double usual_kops = 9000;
    constexpr double usual_checkpoint_kops = 13000;
    const double baseline_share = scoring.warms_baseline && !scoring.counted ? 0.38 : 0.4;
    Curve curve = scoring.curve;
    if (!uses_reference(scoring) || curve.reference_kops != 0)
        return curve;
    curve.reference_kops =
        scoring.is_checkpoint && scoring.has_checkpoint ? usual_checkpoint_kops : usual_kops;
    curve.reference_source = baseline_kops ? "the baseline allocator in this run" : "the built-in default";
    curve.reference_source += ", as no throughputs.txt lists this processor";
    if (baseline_kops)
        curve.reference_kops *= baseline_share * *baseline_kops / usual_kops;
    return curve;
}

double globals_penalty(const Measurement& measured, const Course& course) {
    const Rules& rules = course.rules;
    if (rules.globals_bytes_per_point == 0 || measured.global_bytes <= rules.globals_allowance ||
        course.severities.of(Kind::globals) == Severity::ignore)
        return 0;
    const auto excess = static_cast<double>(measured.global_bytes - rules.globals_allowance);
    return std::min(excess / rules.globals_bytes_per_point, rules.globals_most_points);
}

double index_with_speed(Figures figures, double factor, const Curve& curve, const Course& course) {
    figures.relative *= factor;
    for (TraceFigures& trace : figures.traces)
        trace.secs /= factor;
    return or_zero(Calculator(course.scoring, curve, course.rubric, figures).of_run("index"));
}

std::vector<TraceScore> trace_scores(const Measurement& measured, Calculator& calculator,
                                     const Scoring& scoring) {
    std::vector<TraceScore> scores(measured.traces.size());
    for (std::size_t trace = 0; trace < scores.size(); ++trace) {
        for (const Formula& formula : scoring.trace_results)
            scores[trace].results.emplace_back(formula.name,
                                               or_zero(calculator.of_trace(formula.name, trace)));
        if (measured.traces[trace].plain_util)
            scores[trace].util = or_zero(calculator.of_trace("util", trace));
    }
    return scores;
}

/// The stock driver.pl takes one or the other, and leaves the second to the ordinary run.
double penalty_of(const Measurement& measured, const Course& course) {
    if (!measured.valid() || measured.is_emulated)
        return 0;
    return has_kind(measured.findings, Kind::giant_failed) ? course.giants.penalty
                                                           : globals_penalty(measured, course);
}

} // namespace

Score score_of(const Measurement& measured, const Course& course) {
    const Scoring& scoring = course.scoring;
    const Figure kops = mean_kops(measured, scoring, &TraceMeasurement::secs);
    const Figure baseline_kops = mean_kops(measured, scoring, &TraceMeasurement::baseline_secs);
    const Figure typical_kops = mean_kops(measured, scoring, &TraceMeasurement::typical_secs);
    Score score;
    score.relative = typical_kops && baseline_kops ? Figure(*typical_kops / *baseline_kops) : std::nullopt;
    score.libc_kops = mean_kops(measured, scoring, &TraceMeasurement::libc_secs);
    // Kops is of the best passes. The baseline's is scaled to match, so the score rests on `relative` alone.
    score.curve = curve_for(scoring, kops && score.relative ? Figure(*kops / *score.relative) : std::nullopt);
    score.penalty = penalty_of(measured, course);

    const Figures figures{figures_of(measured.traces, &TraceMeasurement::secs),
                          measured.valid() ? 0 : std::max(1.0, static_cast<double>(measured.errors())),
                          score.relative.value_or(0), score.penalty, scoring.is_checkpoint};
    Calculator calculator(scoring, score.curve, course.rubric, figures);
    const auto result = [&](const std::string& name) { return or_zero(calculator.of_run(name)); };
    score.util = average_util(figures.traces) ? Figure(result("util")) : std::nullopt;
    score.kops = kops ? Figure(result("kops")) : std::nullopt;
    score.index = {result("util_part"), result("throughput_part"), result("index")};
    score.points = result("points");
    for (const Formula& formula : scoring.results)
        score.results.emplace_back(formula.name, result(formula.name));
    score.traces = trace_scores(measured, calculator, scoring);

    const auto index_at = [&](double speed) { return index_with_speed(figures, speed, score.curve, course); };
    const double spread = std::min(measured.spread.value_or(0), 0.5);
    score.points_in_doubt = std::abs(index_at(1 + spread) - index_at(1 - spread)) / 2;
    score.gains_by_speed = index_at(2) > score.index.total;
    score.has_speed_to_spare =
        scoring.results.empty() && !score.gains_by_speed && index_at(2.0 / 3) == score.index.total;

    score.doubt = course.doubt;
    if (measured.valid() && score.kops && score.util &&
        !(std::isfinite(calculator.of_run("index")) && std::isfinite(calculator.of_run("points"))))
        score.doubt = "the course's formula gives no number for these figures, as when it divides by 0";
    return score;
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
    const Figures figures{std::vector(traces, perfect), 0, 1e9, 0, course.scoring.is_checkpoint};
    const Curve curve = curve_for(course.scoring, std::nullopt);
    // A score with no cap is out of what the rubric says.
    const double best = Calculator(course.scoring, curve, rubric, figures).of_run("points");
    return best > 0 && best <= stated ? best : stated;
}

} // namespace mdriver
