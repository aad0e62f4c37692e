#pragma once

#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

std::vector<Published> as_published(const std::vector<Row>& rows, const std::string& conditions);

/// A line for each score that is not what it was, with the reason.
Strings describe_changes(const std::vector<Published>& before, const std::vector<Row>& rows,
                         const std::string& conditions);

} // namespace mdriver
