#pragma once

#include "mdriver/grade/decide/graded_class.hpp"

namespace mdriver {

/// What the assistant reads at the end of a run: what changed, how the class did, and what to do next.
std::string format_class_summary(const GradedClass& result, double most_points, const fs::path& folder,
                                 bool is_dry_run);

} // namespace mdriver
