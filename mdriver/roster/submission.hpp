#pragma once

#include "mdriver/roster/entries.hpp"

#include <array>

namespace mdriver {

enum class Platform : std::uint8_t {
    folder,
    handin,
    autolab,
    gradescope,
    canvas,
    moodle,
    blackboard,
    brightspace,
    sakai,
    prairielearn,
};

inline constexpr std::array<std::string_view, 10> platform_names{
    "folder", "handin",     "autolab",     "gradescope", "canvas",
    "moodle", "blackboard", "brightspace", "sakai",      "prairielearn"};

struct Person {
    std::string name;
    Strings logins;          ///< User names, addresses and student numbers, the surest first.
    std::string platform_id; ///< The platform's own number.

    /// The same in every export of the class.
    [[nodiscard]] std::string key() const {
        return !platform_id.empty() ? platform_id : !logins.empty() ? logins[0] : name;
    }
    bool operator==(const Person&) const = default;
};

/// Who an export says that work is from. That may be a group, or nobody that a roster knows.
struct Sender {
    std::string student; ///< What the results call them.
    Platform platform = Platform::folder;
    std::vector<Person> members; ///< At least one.
    bool is_anonymous = false;

    /// The same in every export of the assignment.
    [[nodiscard]] std::string key() const {
        return std::string(platform_names[static_cast<std::size_t>(platform)]) + "/" + members[0].key();
    }
    bool operator==(const Sender&) const = default;
};

/// What an export says about one hand-in.
struct Receipt {
    std::uint64_t order = 0; ///< Higher for a later attempt; 0 if the export does not tell.
    std::string attempt;
    std::string submitted; ///< A date and time, as the platform wrote it.
    bool is_marked_late = false;

    bool operator==(const Receipt&) const = default;
};

struct Attempt {
    Receipt receipt;
    Entries entries;
    bool has_text = false; ///< Text, a link or a comment, which only a person can read.
};

struct Submission {
    Sender sender;
    std::vector<Attempt> attempts; ///< The latest first.
};

} // namespace mdriver
