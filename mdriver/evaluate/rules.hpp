#pragma once

// What is checked once for an allocator, rather than on each trace.

#include "mdriver/judge/finding.hpp"
#include "mdriver/toolchain/build.hpp"

namespace mdriver {

/// A sentence on what a metered build takes from the library that cannot be counted; empty if nothing.
std::string uncountable_call(const Build& build, const Interface& interface);

/// Static data, macros, the calls that a course forbids, and work that cannot be counted.
Findings check_rules(const Build& build, const Sources& sources, const Course& course);

/// No trace calls mm_calloc, so it gets a few requests of its own on a heap that has been used.
std::optional<Finding> probe_calloc(const Program& program, Plan plan);

std::uint64_t total_size(const std::vector<Global>& globals);

} // namespace mdriver
