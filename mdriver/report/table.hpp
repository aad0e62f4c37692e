#pragma once

#include "mdriver/support/text.hpp"

namespace mdriver {

using Rows = std::vector<Strings>;

/// Columns as wide as their cells. The first `left` are set to the left, and the rest to the right.
std::string format_table(const Rows& rows, std::size_t left = 1);

/// CSV in which no cell can be taken for a formula.
std::string format_csv(const Rows& rows);

} // namespace mdriver
