#pragma once

#include "mdriver/support/expression.hpp"

namespace mdriver {

/// Rises from nothing at `low` to all of `points` at `high`.
struct Ramp {
    double points = 0;
    double low = 0;
    double high = 1;
    bool logarithmic = false; ///< Each doubling earns the same. Otherwise it rises in a straight line.
};

/// What a throughput ramp's ends are measured in.
enum class SpeedUnit : std::uint8_t {
    kops,
    reference, ///< Multiples of a reference allocator's Kops on this machine.
    relative,  ///< Multiples of the baseline allocator's throughput in the same run.
};

struct Curve {
    Ramp util;
    Ramp throughput;
    SpeedUnit unit = SpeedUnit::kops;
    double reference_kops = 0; ///< 0 unless the course, or its list of processors, gives one.
    std::string reference_source;
};

/// How the traces' throughputs become one.
enum class Average : std::uint8_t {
    total, ///< All ops over all secs.
    harmonic,
    geometric,
};

/// How the two parts become the index.
enum class Combine : std::uint8_t {
    sum,
    lesser,  ///< The worse of the two, each out of 100.
    product, ///< Their sum, but throughput earns only the share of its points that utilization earned.
};

/// A named result of the course's own. docs/scores.md describes the language.
struct Formula {
    std::string name;
    Expression expression;
};

/// Constants are in capitals, and steps on the way start with `_`.
inline bool is_reported(const std::string& result) {
    return result[0] != '_' && result == lowercase(result);
}

using Formulas = std::vector<Formula>;

struct Scoring {
    Curve curve; ///< Of the stage that is being scored.
    Curve checkpoint;
    bool is_checkpoint = false;
    bool counted = false;       ///< Throughput comes from counted work, not from the clock.
    int count_model = 2;        ///< The charges for that work. A course file that names none has the first.
    bool warms_baseline = true; ///< A course file that does not say so keeps a cold one.
    Average average = Average::total;
    Combine combine = Combine::sum;
    bool has_checkpoint = true;
    bool partial = false; ///< The index stands although some traces fail.
    Formulas results;
    Formulas trace_results; ///< Worked out for each trace.
};

/// From a report to the points in the gradebook.
struct Rubric {
    double correctness_points = 0; ///< Shared equally among the traces.
    double points_per_trace = 0;
    double index_points = 100;
    double index_bonus = 0; ///< Added to the index, out of 100, before it is scaled and capped.
    std::string problem = "Autograded Score"; ///< Its name on Autolab.
};

/// The names that a formula may use for the whole run, and those that it may use for one trace.
const Strings& run_figure_names();
const Strings& trace_figure_names();

/// Whether a call goes over the traces, as `mean` does.
bool is_aggregate(const Expression& call);

/// Null if there is none of that name.
const Formula* find_formula(const Formulas& formulas, std::string_view name);

/// Whether any of the course's formulas mentions the name.
bool uses_figure(const Scoring& scoring, std::string_view name);

/// Whether the score needs a reference allocator's Kops.
bool uses_reference(const Scoring& scoring);

/// Whether the score has thresholds in Kops, which were set by the clock of the course's own driver. A score
/// that rests on the baseline or on counted work has none.
bool has_fixed_thresholds(const Scoring& scoring);

/// Whether the C library's malloc must be timed too.
bool needs_libc(const Scoring& scoring);

/// What is wrong with one of the course's formulas; empty if nothing is.
std::string problem_with(const Formula& formula, const Scoring& scoring);

} // namespace mdriver
