#pragma once

#include "mdriver/evaluate/evaluation.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

// The counter of work is within a submission's reach, and the clock is not.

/// Why a counted score cannot stand, or empty. If its passes were slow, the same code is timed without a
/// meter.
std::string audit_count(const Evaluation& counted);

/// The verdict of that comparison.
std::string audit(const Score& counted, const Score& timed);

} // namespace mdriver
