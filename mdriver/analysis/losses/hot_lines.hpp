#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/judge/measurement.hpp"

namespace mdriver {

/// Where a student's allocator does its work, largest first. Each trace counts by its share; one whose share
/// is 0 is not run. Empty if the compiler cannot make a build that counts.
std::vector<HotLine> find_hot_lines(const BuiltAllocator& allocator, std::span<const Trace> traces,
                                    std::span<const double> shares, const Plan& plan,
                                    memlib::GrowthCost charged, unsigned threads);

} // namespace mdriver
