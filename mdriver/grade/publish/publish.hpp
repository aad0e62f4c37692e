#pragma once

#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

/// Writes the tables, the page, and each row's feedback, result and sources. What is left of rows that are no
/// longer there is removed.
void publish(const std::vector<Row>& rows, const Assignment& assignment, const GradingFolder& folder);

} // namespace mdriver
