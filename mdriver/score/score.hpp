#pragma once

#include "mdriver/judge/report.hpp"
#include "mdriver/score/formulas.hpp"

namespace mdriver {

/// Fills in the report's averages, index and points from its traces and findings.
void score(Report& report, const Course& course, bool checkpoint = false);

/// The course's points for a perfect allocator.
double most_points(const Course& course, std::size_t traces);

} // namespace mdriver
