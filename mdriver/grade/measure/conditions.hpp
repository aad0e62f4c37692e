#pragma once

#include "mdriver/grade/measure/assignment.hpp"

namespace mdriver {

/// A digest of all that a measurement depends on: the keys that bear on measuring, and what the others
/// choose.
std::string conditions_of(const Assignment& assignment);

/// The digest under which the second release stored the same measurements. Empty if that release could not
/// make them.
std::string released_conditions_of(const Assignment& assignment);

/// The values of the keys that only limit.
std::string limits_of(const Course& course);

} // namespace mdriver
