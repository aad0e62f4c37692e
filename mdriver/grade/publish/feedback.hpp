#pragma once

#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

/// The report as its student may see it: of a hidden trace, only the verdict and the kind of fault.
Report for_student(Report report, const Assignment& assignment);

/// The score, whose it is, and the steps that lead to it. `report` may be null.
std::string format_sum(const Report* report, const Assignment& assignment, const Mark& mark,
                       const std::string& name = "");

/// The student's feedback file. It tells no more than `for_student` leaves.
std::string format_feedback(const Report& whole, const Assignment& assignment, const std::string& note,
                            const Mark& mark, const std::string& name = "");

/// The same where there is no report.
std::string format_no_feedback(const Assignment& assignment, Standing standing, const std::string& note,
                               const Mark& mark = {}, const std::string& name = "");

} // namespace mdriver
