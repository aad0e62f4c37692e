#pragma once

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/grade/store/grading_folder.hpp"

namespace mdriver {

/// An export, read into the folder's store but not yet into its record.
std::vector<Arrival> store_submissions(std::vector<Submission> submissions, const Assignment& assignment,
                                       const GradingFolder& folder);

/// Corrects the senders whose names mislead: a group under a new id, or a new student under an old file name.
void settle_senders(std::vector<Arrival>& arrivals, const ClassList& list);

/// Moodle's export has no times, but its worksheet has.
std::vector<Arrival> times_from_worksheet(const HandIns& hand_ins, const People& people);

} // namespace mdriver
