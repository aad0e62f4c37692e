#pragma once

#include "mdriver/detect/lab_folder.hpp"

namespace mdriver {

/// An allocator to evaluate: a built-in, or a student's files.
struct Subject {
    std::string name;
    std::string spec; ///< Empty for files.
    Sources sources;
    /// The course whose headers and flags the files were written for, if not the one that judges them.
    std::optional<Course> home;

    [[nodiscard]] bool is_built_in() const { return !spec.empty(); }
};

inline Subject built_in_subject(const std::string& spec) {
    return {.name = spec, .spec = spec};
}

} // namespace mdriver
