#pragma once

#include "mdriver/course/trace_set.hpp"

namespace mdriver {

/// Writes an autograder for "gradescope" or "autolab" that carries the driver, the course and its traces.
/// `flags` go to `mdriver grade` there. Returns the files that it wrote.
std::vector<fs::path> make_package(const std::string& platform, const fs::path& file, const Course& course,
                                   const TraceSet& traces, const std::string& flags);

} // namespace mdriver
