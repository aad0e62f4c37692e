#pragma once

#include "mdriver/support/expression.hpp"

namespace mdriver {

/// A value as a formula, or nothing if it is unknown.
using Symbolic = std::optional<Expression>;

/// An operator or function applied. It is worked out if it can be, and unknown if it needs what is unknown.
Symbolic combine(const std::string& name, const std::vector<Symbolic>& operands);

/// Of two conditions.
Symbolic both(const Symbolic& left, const Symbolic& right);

/// `expression` with each name, and each call that is not arithmetic, replaced by what `replace` gives for
/// it.
Symbolic substitute(const Expression& expression, const std::function<Symbolic(const Expression&)>& replace);

} // namespace mdriver
