#pragma once

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

/// Gives everyone a score, or the reason why there is none. It reads no file and no clock. The rows refer to
/// the list.
Roll make_roll(const ClassList& list, const Measurements& measured, const Terms& terms);

} // namespace mdriver
