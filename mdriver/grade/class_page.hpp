#pragma once

#include "mdriver/grade/row.hpp"

namespace mdriver {

/// One HTML file: the scores, util against throughput, the commonest faults, and a table that sorts.
std::string format_class_page(const std::string& title, const std::vector<Row>& rows, double most_points);

} // namespace mdriver
