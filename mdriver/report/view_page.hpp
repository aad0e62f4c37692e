#pragma once

#include "mdriver/score/report.hpp"

#include <span>

namespace mdriver {

/// The heaps over time, from reports with histories. Throws InputError if there is nothing to draw.
std::string format_view_page(const std::vector<Report>& reports, std::span<const Trace> traces,
                             const Course& course);

} // namespace mdriver
