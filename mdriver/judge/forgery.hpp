#pragma once

#include "mdriver/support/text.hpp"

// Grading scripts search all that the driver prints, standard error too, for its score lines.

#include <string>
#include <string_view>

namespace mdriver {

/// The first line of an allocator's output that imitates a score line, or empty.
std::string find_forged_score(std::string_view output);

/// A student's text made safe to print: no control characters, and nothing that a script would take for
/// the driver's score.
std::string defuse(std::string_view text);

/// Has `defuse` also disarm the words that start the lines of these templates. It must come before any thread
/// starts.
void guard_score_lines(const Strings& templates);

} // namespace mdriver
