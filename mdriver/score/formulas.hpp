#pragma once

#include "mdriver/course/scoring.hpp"
#include "mdriver/trace/trace.hpp"

#include <map>

namespace mdriver {

/// What was measured on one trace. A figure that was not is 0.
struct TraceFigures {
    Weight weight = Weight::both;
    double stated_weight = 1;
    bool valid = false;
    double ops = 0;
    double peak = 0;
    double heap = 0;
    std::optional<double> util;
    double secs = 0;
    double libc_secs = 0;
    double instant_util = 0;
    double instructions = 0;
};

struct Figures {
    std::vector<TraceFigures> traces;
    double errors = 0;
    double relative = 0;
    double penalty = 0;
    bool checkpoint = false;
};

/// Over the valid traces that count and have a time.
std::optional<double> average_kops(const std::vector<TraceFigures>& traces, Average average,
                                   double TraceFigures::*secs = &TraceFigures::secs);

std::optional<double> average_util(const std::vector<TraceFigures>& traces);

/// The ramp's share at `value`, from 0 to 1.
double share(const Ramp& ramp, double value);

/// A course's results for one set of figures. The arguments must outlive it.
class Calculator {
public:
    /// `curve` has its reference speed filled in.
    Calculator(const Scoring& scoring, const Curve& curve, const Rubric& rubric, const Figures& figures)
        : scoring_(scoring), curve_(curve), rubric_(rubric), figures_(figures) {}

    /// One of the course's results, or of `run_figure_names`. It may be infinite or no number.
    double of_run(const std::string& name);
    double of_trace(const std::string& name, std::size_t trace);

private:
    double work_out(const Formula& formula, std::optional<std::size_t> trace);
    double value_of(const Expression& expression, const Formula& within, std::optional<std::size_t> trace);
    double aggregate(const Expression& call, const Formula& within);
    double usual(const std::string& name);
    [[nodiscard]] double usual_of_trace(const std::string& name, std::size_t trace) const;
    [[nodiscard]] double valid_traces() const;

    const Scoring& scoring_;
    const Curve& curve_;
    const Rubric& rubric_;
    const Figures& figures_;
    std::map<std::pair<const Formula*, std::optional<std::size_t>>, double> known_;
};

} // namespace mdriver
