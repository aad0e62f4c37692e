#pragma once

#include "mdriver/support/text.hpp"

#include <optional>

namespace mdriver {

/// The value of a C constant expression whose macros are already expanded, or nothing if it is not one.
std::optional<double> evaluate_c_expression(const Strings& tokens);

} // namespace mdriver
