#pragma once

// The counter of work is within a submission's reach, and the clock is not.

#include "mdriver/judge/report.hpp"

namespace mdriver {

/// An allocator may take this many times as long as its counted work says.
inline constexpr double most_time_over_count = 20;

/// Whether the counted passes took longer than that. They include the meter's own work, so this is no proof.
bool needs_audit(const Report& counted, const Scoring& scoring);

/// Why the counted score cannot stand, given a report by the clock of the same code; empty if it can.
std::string audit(const Report& counted, const Report& timed);

} // namespace mdriver
