#pragma once

#include "mdriver/roster/entries.hpp"

namespace mdriver {

enum class Platform : std::uint8_t { folder, handin, autolab, gradescope, canvas, moodle, blackboard };

struct Person {
    std::string name;
    Strings logins;          ///< User names, addresses and student numbers.
    std::string platform_id; ///< Canvas's or Moodle's own number.
};

/// One student's, or one team's, latest attempt.
struct Submission {
    std::string student; ///< Unique in the class.
    Platform platform = Platform::folder;
    std::vector<Person> members;
    std::string attempt;
    std::string submitted; ///< A date and time, as the platform wrote it.
    bool late = false;
    Entries entries;
};

} // namespace mdriver
