#pragma once

// What is checked once for an allocator, rather than on each trace.

#include "mdriver/judge/finding.hpp"
#include "mdriver/toolchain/build.hpp"

namespace mdriver {

/// Globals, macros and the calls that a course forbids.
Findings check_rules(const Build& build, const Sources& sources, const Course& course);

/// No trace calls mm_calloc, so it gets a few requests of its own on a heap that has been used.
std::optional<Finding> probe_calloc(const Program& program, Plan plan);

std::uint64_t total_size(const std::vector<Global>& globals);

} // namespace mdriver
