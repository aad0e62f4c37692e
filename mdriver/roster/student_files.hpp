#pragma once

#include "mdriver/roster/submission.hpp"

#include <map>

namespace mdriver {

/// The text of each file, by its path from the allocator's source, which has the course's name.
using SourceFiles = std::map<std::string, std::string>;

/// What became of a submission.
enum class Standing : std::uint8_t { graded, missing, empty, ambiguous, refused, error };

inline constexpr std::array<std::string_view, 6> standing_names{"graded",    "missing", "empty",
                                                                "ambiguous", "refused", "error"};

constexpr std::string_view name_of(Standing standing) {
    return standing_names[static_cast<std::size_t>(standing)];
}

constexpr bool is_nothing(Standing standing) {
    return standing == Standing::missing || standing == Standing::empty;
}

/// The allocator's own files in a submission, or why there are none.
struct StudentFiles {
    Standing standing = Standing::graded;
    std::string note;
    SourceFiles files;
    bool may_be_elsewhere = false; ///< None was found, but a link or the like may lead to it.
    bool is_guess = false;         ///< The only C file was taken, though no mm_init was seen in it.
    Strings named;                 ///< The strings of `team`, in this attempt and any earlier stock hand-in.
    Receipt receipt;               ///< Of the attempt that they are from.
};

/// Those of the latest attempt that has any. `course_headers` are the names that a student's copies may not
/// replace.
StudentFiles find_student_files(const Submission& submission, const std::string& source_name,
                                const Strings& course_headers);

/// The other versions of the allocator that came before `latest`, where the export tells when. The oldest is
/// first.
std::vector<StudentFiles> find_earlier_files(const Submission& submission, const StudentFiles& latest,
                                             const std::string& source_name, const Strings& course_headers);

} // namespace mdriver
