#pragma once

#include "mdriver/detect/score/driver_score.hpp"
#include "mdriver/score/formulas.hpp"

namespace mdriver {

/// How a course compares with a driver's own code, on made-up figures that cross every usual threshold.
struct ScoreMatch {
    bool same_figures = false; ///< The course has every figure that the driver prints.
    Settings wording;          ///< Output templates, for the lines that the driver words otherwise.
};

/// `weights` are those that the driver's traces may have.
ScoreMatch match_score(const DriverScore& driver, const Course& course,
                       const std::vector<TraceFigures>& weights);

} // namespace mdriver
