#pragma once

#include "mdriver/grade/decide/graded_class.hpp"

namespace mdriver {

/// Writes the tables, the page, and each row's feedback, result and sources. What is left of rows that are no
/// longer there is removed.
void publish(const GradedClass& graded, const ClassRecord& record, const Assignment& assignment,
             const GradingFolder& folder);

} // namespace mdriver
