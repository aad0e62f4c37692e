#pragma once

#include "mdriver/judge/measurement.hpp"

namespace mdriver {

/// The values of a course's formulas.
using Results = std::vector<std::pair<std::string, double>>;

struct TraceScore {
    Figure util; ///< By the course's measure.
    Results results;
};

struct Index {
    double util = 0;
    double throughput = 0;
    double total = 0;
};

/// What a measurement earns in a course. The averages are over the valid traces that count.
struct Score {
    std::vector<TraceScore> traces;
    Figure util;
    Figure kops;
    Figure relative; ///< Its throughput over the baseline allocator's.
    Figure libc_kops;
    Curve curve; ///< The one that was used, with its reference speed filled in.
    Index index;
    double penalty = 0;
    double points = 0; ///< By the course's rubric.
    Results results;
    std::string doubt; ///< Why this may not be the score that the course's own driver gives.

    double points_in_doubt = 0;      ///< How far the measurement's spread could move the index, up or down.
    bool gains_by_speed = false;     ///< Twice the throughput would raise the index.
    bool has_speed_to_spare = false; ///< It would be the same at two thirds of the throughput, or at twice.
};

/// It depends on nothing but its arguments, so a stored measurement can be scored again.
Score score_of(const Measurement& measured, const Course& course);

/// The course's points for a perfect allocator.
double most_points(const Course& course, std::size_t traces);

} // namespace mdriver
