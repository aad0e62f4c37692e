#pragma once

// The journal, for people to read.

#include "mdriver/grade/decide/graded_class.hpp"

namespace mdriver {

/// journal.csv: each run, with the hand-ins and decisions that it brought.
std::string format_journal(const ClassRecord& record);

/// All that is known of one student, for a dispute. Throws InputError unless the name stands for someone.
std::string format_story(const std::string& name, const GradedClass& graded, const ClassRecord& record,
                         const Assignment& assignment, const GradingFolder& folder);

} // namespace mdriver
