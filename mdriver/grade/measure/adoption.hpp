#pragma once

#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/grade/store/grading_folder.hpp"

namespace mdriver {

/// What an older release measured under the same conditions, brought up to date and stored under today's
/// name.
std::optional<StoredMeasurement> adopt_older_measurement(const HandIn& hand_in, const Assignment& assignment,
                                                         const GradingFolder& folder);

} // namespace mdriver
