#include "mdriver/judge/score.hpp"

#include <algorithm>

namespace mdriver {
namespace {

Figure mean_util(const std::vector<TraceReport>& traces) {
    double sum = 0;
    double count = 0;
    for (const TraceReport& trace : traces) {
        if (trace.valid && counts_for_util(trace.weight) && trace.util) {
            sum += *trace.util;
            ++count;
        }
    }
    return count > 0 ? Figure(sum / count) : std::nullopt;
}

/// A harmonic mean is the same sum with every trace scaled to one request.
Figure mean_kops(const std::vector<TraceReport>& traces, bool harmonic, Figure TraceReport::*time) {
    double ops = 0;
    double secs = 0;
    for (const TraceReport& trace : traces) {
        if (trace.valid && counts_for_throughput(trace.weight) && trace.*time) {
            const double scale = harmonic ? 1 / static_cast<double>(trace.ops) : 1;
            ops += scale * static_cast<double>(trace.ops);
            secs += scale * *(trace.*time);
        }
    }
    return secs > 0 ? Figure(ops / secs / 1000) : std::nullopt;
}

Curve curve_for(const Scoring& scoring, bool checkpoint, Figure baseline_kops) {
    // What the 2016 course's servers gave, and the share of the baseline's throughput that stands for it.
    constexpr double usual_kops = 9000;
    constexpr double usual_checkpoint_kops = 13000;
    constexpr double baseline_share = 0.4;
    Curve curve = checkpoint ? scoring.checkpoint : scoring.curve;
    if (curve.unit != SpeedUnit::reference || curve.reference_kops != 0)
        return curve;
    curve.reference_kops = checkpoint ? usual_checkpoint_kops : usual_kops;
    curve.reference_source = baseline_kops ? "the baseline allocator in this run" : "the built-in default";
    curve.reference_source += ", as no throughputs.txt lists this processor";
    if (baseline_kops)
        curve.reference_kops *= baseline_share * *baseline_kops / usual_kops;
    return curve;
}

/// In the curve's unit.
double speed_of(const Report& report) {
    if (report.curve.unit == SpeedUnit::relative)
        return report.relative.value_or(0);
    return report.kops.value_or(0) /
           (report.curve.unit == SpeedUnit::reference ? report.curve.reference_kops : 1);
}

Index index_of(const Report& report, bool lesser_part) {
    const Curve& curve = report.curve;
    const double util = report.util ? share(curve.util, *report.util) : 0;
    const double throughput = report.kops ? share(curve.throughput, speed_of(report)) : 0;
    if (lesser_part)
        return {100 * util, 100 * throughput, 100 * std::min(util, throughput)};
    const double util_points = util * curve.util.points;
    const double throughput_points = throughput * curve.throughput.points;
    return {util_points, throughput_points, util_points + throughput_points};
}

double globals_penalty(const Report& report, const Course& course) {
    const Rules& rules = course.rules;
    if (rules.globals_bytes_per_point == 0 || report.global_bytes <= rules.globals_allowance ||
        course.severities.of(Kind::globals) == Severity::ignore)
        return 0;
    const auto excess = static_cast<double>(report.global_bytes - rules.globals_allowance);
    return std::min(excess / rules.globals_bytes_per_point, rules.globals_most_points);
}

double points_of(const Report& report, const Rubric& rubric) {
    const auto valid = static_cast<double>(report.valid_traces());
    if (valid == 0)
        return 0;
    const double index = std::clamp(report.index.total - report.penalty + rubric.index_bonus, 0.0, 100.0);
    return valid * (rubric.points_per_trace +
                    rubric.correctness_points / static_cast<double>(report.traces.size())) +
           rubric.index_points * index / 100;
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
    report.util = mean_util(report.traces);
    report.kops = mean_kops(report.traces, course.scoring.harmonic, &TraceReport::secs);
    const Figure baseline_kops =
        mean_kops(report.traces, course.scoring.harmonic, &TraceReport::baseline_secs);
    const Figure typical_kops = mean_kops(report.traces, course.scoring.harmonic, &TraceReport::typical_secs);
    report.relative = typical_kops && baseline_kops ? Figure(*typical_kops / *baseline_kops) : std::nullopt;
    // Kops is of the best passes, so the baseline's is scaled to those: the score then rests on `relative`
    // alone.
    report.curve =
        curve_for(course.scoring, checkpoint,
                  report.kops && report.relative ? Figure(*report.kops / *report.relative) : std::nullopt);
    report.index = report.valid ? index_of(report, course.scoring.lesser_part) : Index{};
    report.penalty = report.valid ? globals_penalty(report, course) : 0;
    report.points = points_of(report, course.rubric);
}

double points_in_doubt(const Report& report) {
    const Ramp& ramp = report.curve.throughput;
    const double speed = speed_of(report);
    const double error = speed * report.spread.value_or(0);
    return report.valid ? ramp.points * (share(ramp, speed + error) - share(ramp, speed - error)) / 2 : 0;
}

double most_points(const Rubric& rubric, std::size_t traces) {
    return rubric.correctness_points + rubric.points_per_trace * static_cast<double>(traces) +
           rubric.index_points;
}

double share(const Ramp& ramp, double value) {
    if (value >= ramp.high)
        return 1;
    return value <= ramp.low ? 0 : (value - ramp.low) / (ramp.high - ramp.low);
}

} // namespace mdriver
