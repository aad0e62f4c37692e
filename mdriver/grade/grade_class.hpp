#pragma once

#include "mdriver/grade/grader.hpp"
#include "mdriver/grade/grading_folder.hpp"

namespace mdriver {

struct GradedClass {
    std::vector<Row> rows;
    std::size_t reused = 0; ///< Results that an earlier run had stored.
};

/// Gives every submission a row, grading those that the folder has no current result for.
GradedClass grade_class(std::vector<Submission> submissions, const Assignment& assignment,
                        const GradingFolder& folder, const std::function<void(const std::string&)>& progress);

} // namespace mdriver
