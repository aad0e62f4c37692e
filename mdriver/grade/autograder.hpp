#pragma once

// One submission's result, as an autograding platform takes it.

#include "mdriver/grade/grader.hpp"

namespace mdriver {

/// Gradescope's results.json. `report` has been through `for_student`, or is null for a score of 0.
std::string format_for_gradescope(const Report* report, const std::string& feedback);

/// The feedback, and then the line that Autolab reads.
std::string format_for_autolab(const Report* report, const std::string& feedback, const Course& course);

} // namespace mdriver
