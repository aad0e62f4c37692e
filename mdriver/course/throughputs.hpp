#pragma once

#include "mdriver/course/course.hpp"

namespace mdriver {

/// This machine's processor as throughputs.txt names it: the model's name without blanks.
std::string processor_name();

/// Fills in the reference speeds that the course lacks, if its throughputs.txt lists this processor.
void look_up_reference_speeds(Course& course);

} // namespace mdriver
