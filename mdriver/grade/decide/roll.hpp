#pragma once

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

/// Gives everyone a score, or the reason why there is none. `starter` is the likeness of the course's own
/// source. It reads and writes no file.
Roll make_roll(const ClassList& list, const std::vector<Measured>& measured, const Deadline& deadline,
               const std::string& starter);

} // namespace mdriver
