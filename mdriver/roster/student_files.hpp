#pragma once

#include "mdriver/roster/submission.hpp"

#include <map>

namespace mdriver {

/// What became of a submission.
enum class Standing : std::uint8_t { graded, missing, empty, ambiguous, refused, error };

std::string_view name_of(Standing standing);

/// The allocator's own files in a submission, or why there are none.
struct StudentFiles {
    Standing standing = Standing::graded;
    std::string note;
    std::map<std::string, std::string> files; ///< By their path from the source, which has the course's name.
};

/// `course_headers` are the names that a student's copies may not replace.
StudentFiles find_student_files(const Submission& submission, const std::string& source_name,
                                const Strings& course_headers);

} // namespace mdriver
