#pragma once

#include "mdriver/roster/submission.hpp"

#include <optional>

namespace mdriver {

/// What a platform wrote into the path of a student's file or folder.
struct ExportName {
    enum class Holds : std::uint8_t {
        work,
        text,    ///< What the student typed, or a link.
        receipt, ///< The platform's note of the attempt.
        clutter,
    };

    Platform platform = Platform::folder;
    std::string student;
    std::string id;
    std::string file; ///< The student's own name for it; empty for a folder.
    Receipt receipt;
    Holds holds = Holds::work;
    std::size_t parts = 1; ///< How many parts of the path `file` stands for.
    std::string name;      ///< The person's, if `student` is more or less than that.
    std::string login;     ///< Likewise.
    std::uint64_t upload = 0;
    bool is_anonymous = false;
    std::string question; ///< An export of PrairieLearn holds a whole assessment.
};

/// Nothing unless the path is in some platform's form. `groups` are those of a PrairieLearn gradebook.
std::optional<ExportName> read_export_name(const Strings& path, const std::string& source_name,
                                           const Strings& groups = {});

} // namespace mdriver
