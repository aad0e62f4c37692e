#pragma once

#include "mdriver/evaluate/evaluation.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

// An allocator shares a process with the runner, so what that process reports is held against what it cannot
// touch: the clock, and the kernel's own figures.

/// The reasons why the figures of a timed evaluation cannot stand.
Findings audit(const Evaluation& evaluation);

/// Why a counted score cannot stand beside the same code's score by the clock; empty if it can.
std::string compare_with_clock(const Score& counted, const Score& timed);

} // namespace mdriver
