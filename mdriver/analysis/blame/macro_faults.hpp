#pragma once

#include "mdriver/source/statements.hpp"

namespace mdriver {

/// The macros that the tokens use, directly or through others, nearest first.
Strings macros_behind(Words tokens, const MacroTable& macros);

/// How one of those expands to something that its author cannot have meant, in words that follow "which".
/// Empty if none does.
std::string find_macro_fault(Words statement, const MacroTable& macros);

} // namespace mdriver
