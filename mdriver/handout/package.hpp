#pragma once

#include "mdriver/course/trace_set.hpp"

namespace mdriver {

struct PackageRequest {
    std::string platform;
    fs::path file;
    std::uint64_t seconds = 0; ///< What the platform allows for a submission.
    std::string flags;         ///< For `mdriver grade` there.
};

/// Writes an autograder that carries the driver, the course and its traces. Returns the files that it wrote.
std::vector<fs::path> make_package(const PackageRequest& request, const Course& course,
                                   const TraceSet& traces);

} // namespace mdriver
