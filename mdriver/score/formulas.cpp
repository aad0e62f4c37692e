#include "mdriver/score/formulas.hpp"

#include <algorithm>
#include <cmath>

namespace mdriver {

std::optional<double> average_kops(const std::vector<TraceFigures>& traces, Average average,
                                   double TraceFigures::*secs) {
    double count = 0, ops = 0, seconds = 0, seconds_each = 0, logarithms = 0;
    for (const TraceFigures& trace : traces) {
        if (!trace.valid || !counts_for_throughput(trace.weight) || trace.*secs <= 0)
            continue;
        ++count;
        ops += trace.ops;
        seconds += trace.*secs;
        seconds_each += trace.*secs / trace.ops;
        logarithms += std::log(trace.ops / trace.*secs);
    }
    if (count == 0)
        return std::nullopt;
    return (average == Average::total      ? ops / seconds
            : average == Average::harmonic ? count / seconds_each
                                           : std::exp(logarithms / count)) /
           1000;
}

std::optional<double> average_util(const std::vector<TraceFigures>& traces) {
    double sum = 0;
    double count = 0;
    for (const TraceFigures& trace : traces) {
        if (trace.valid && counts_for_util(trace.weight) && trace.util) {
            sum += *trace.util;
            ++count;
        }
    }
    return count > 0 ? std::optional(sum / count) : std::nullopt;
}

double share(const Ramp& ramp, double value) {
    if (value >= ramp.high)
        return 1;
    if (value <= ramp.low)
        return 0;
    return ramp.logarithmic ? std::log(value / ramp.low) / std::log(ramp.high / ramp.low)
                            : (value - ramp.low) / (ramp.high - ramp.low);
}

double Calculator::of_run(const std::string& name) {
    const Formula* formula = find_formula(scoring_.results, name);
    if (figures_.errors > 0 && !scoring_.partial &&
        is_one_of(name, {"util_part", "throughput_part", "index"}))
        return 0;
    return formula != nullptr ? work_out(*formula, std::nullopt) : usual(name);
}

double Calculator::of_trace(const std::string& name, std::size_t trace) {
    const Formula* formula = find_formula(scoring_.trace_results, name);
    if (formula == nullptr)
        return usual_of_trace(name, trace);
    return figures_.traces[trace].valid ? work_out(*formula, trace) : 0;
}

double Calculator::work_out(const Formula& formula, std::optional<std::size_t> trace) {
    // A formula that needs its own value finds no number here.
    const auto [known, is_new] = known_.try_emplace({&formula, trace}, NAN);
    if (is_new)
        known->second = value_of(formula.expression, formula, trace);
    return known->second;
}

/// Within its own formula, a name means what it would mean without that formula.
double Calculator::value_of(const Expression& expression, const Formula& within,
                            std::optional<std::size_t> trace) {
    return evaluate(expression, [&](const Expression& part) {
        if (part.form == Expression::Form::call)
            return aggregate(part, within);
        const Formula* of_each = trace ? find_formula(scoring_.trace_results, part.name) : nullptr;
        if (trace && (of_each != nullptr || is_one_of(part.name, trace_figure_names())))
            return of_each == &within ? usual_of_trace(part.name, *trace) : of_trace(part.name, *trace);
        return find_formula(scoring_.results, part.name) == &within ? usual(part.name) : of_run(part.name);
    });
}

double Calculator::aggregate(const Expression& call, const Formula& within) {
    const std::string& kind = call.name;
    double total = kind == "product" ? 1 : kind == "lowest" ? INFINITY : kind == "highest" ? -INFINITY : 0;
    double weights = 0;
    for (std::size_t trace = 0; trace < figures_.traces.size(); ++trace) {
        const double weight = call.operands.size() == 2 ? value_of(call.operands[1], within, trace) : 1;
        if (weight == 0)
            continue;
        const double value = value_of(call.operands[0], within, trace);
        weights += weight;
        total = kind == "product"     ? total * value
                : kind == "lowest"    ? std::min(total, value)
                : kind == "highest"   ? std::max(total, value)
                : kind == "harmonic"  ? total + weight / value
                : kind == "geometric" ? total + weight * std::log(value)
                                      : total + weight * value;
    }
    if (!is_one_of(kind, {"mean", "harmonic", "geometric"}))
        return total;
    if (weights == 0)
        return 0;
    return kind == "mean"       ? total / weights
           : kind == "harmonic" ? weights / total
                                : std::exp(total / weights);
}

double Calculator::usual(const std::string& name) {
    const std::vector<TraceFigures>& traces = figures_.traces;
    const bool by_lesser = scoring_.combine == Combine::lesser;
    const auto points_of = [&](const Ramp& ramp) { return by_lesser ? 100 : ramp.points; };
    if (name == "util") {
        std::vector<TraceFigures> scored = traces;
        for (std::size_t trace = 0; trace < traces.size(); ++trace)
            if (traces[trace].util)
                scored[trace].util = of_trace("util", trace);
        return average_util(scored).value_or(0);
    }
    if (name == "kops" || name == "libc_kops")
        return average_kops(traces, scoring_.average,
                            name == "kops" ? &TraceFigures::secs : &TraceFigures::libc_secs)
            .value_or(0);
    if (name == "util_part")
        return average_util(traces) ? points_of(curve_.util) * share(curve_.util, of_run("util")) : 0;
    if (name == "throughput_part") {
        const double speed = curve_.unit == SpeedUnit::relative    ? figures_.relative
                             : curve_.unit == SpeedUnit::reference ? of_run("kops") / curve_.reference_kops
                                                                   : of_run("kops");
        const double earned = scoring_.combine == Combine::product ? share(curve_.util, of_run("util")) : 1;
        return of_run("kops") > 0 ? earned * points_of(curve_.throughput) * share(curve_.throughput, speed)
                                  : 0;
    }
    if (name == "index")
        return by_lesser ? std::min(of_run("util_part"), of_run("throughput_part"))
                         : of_run("util_part") + of_run("throughput_part");
    if (name == "points") {
        const double index = std::clamp(of_run("index") - figures_.penalty + rubric_.index_bonus, 0.0, 100.0);
        const double each =
            rubric_.points_per_trace + rubric_.correctness_points / static_cast<double>(traces.size());
        return valid_traces() == 0 ? 0 : valid_traces() * each + rubric_.index_points * index / 100;
    }
    const std::map<std::string, double> plain{{"reference_kops", curve_.reference_kops},
                                              {"relative", figures_.relative},
                                              {"correct", valid_traces()},
                                              {"traces", static_cast<double>(traces.size())},
                                              {"errors", figures_.errors},
                                              {"penalty", figures_.penalty},
                                              {"checkpoint", figures_.checkpoint ? 1 : 0}};
    return plain.contains(name) ? plain.at(name) : NAN;
}

double Calculator::usual_of_trace(const std::string& name, std::size_t trace) const {
    const TraceFigures& of = figures_.traces[trace];
    const auto kops = [&](double secs) { return secs > 0 ? of.ops / secs / 1000 : 0; };
    const std::pair<std::string_view, double> figures[]{
        {"util", of.util.value_or(0)},
        {"kops", kops(of.secs)},
        {"ops", of.ops},
        {"secs", of.secs},
        {"libc_kops", kops(of.libc_secs)},
        {"libc_secs", of.libc_secs},
        {"instant_util", of.instant_util},
        {"instructions", of.instructions},
        {"peak", of.peak},
        {"heap", of.heap},
        {"valid", of.valid ? 1 : 0},
        {"weight", of.stated_weight},
        {"for_util", counts_for_util(of.weight) ? 1 : 0},
        {"for_throughput", counts_for_throughput(of.weight) ? 1 : 0}};
    for (const auto& [known, value] : figures)
        if (known == name)
            return value;
    return NAN;
}

double Calculator::valid_traces() const {
    return static_cast<double>(
        ranges::count_if(figures_.traces, [](const TraceFigures& trace) { return trace.valid; }));
}

} // namespace mdriver
