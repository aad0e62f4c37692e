#pragma once

#include "mdriver/judge/report.hpp"

namespace mdriver {

/// Fills in the report's averages, index and points from its traces and findings.
void score(Report& report, const Course& course, bool checkpoint = false);

/// The rubric's points for a perfect allocator.
double most_points(const Rubric& rubric, std::size_t traces);

/// The ramp's share at `value`, from 0 to 1.
double share(const Ramp& ramp, double value);

/// How far the report's spread could move its index, up or down.
double points_in_doubt(const Report& report);

} // namespace mdriver
