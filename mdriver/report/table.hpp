#pragma once

#include "mdriver/support/text.hpp"

#include <optional>

namespace mdriver {

using Rows = std::vector<Strings>;

/// `value` times `scale`, or "--" if it was not measured.
std::string format_figure(std::optional<double> value, double scale, int decimals, const char* unit = "");

/// Columns as wide as their cells. The first `left` are set to the left, and the rest to the right.
std::string format_table(const Rows& rows, std::size_t left = 1);

/// CSV in which no cell can be taken for a formula.
std::string format_csv(const Rows& rows);

} // namespace mdriver
