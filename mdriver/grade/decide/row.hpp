#pragma once

#include "mdriver/grade/decide/lateness.hpp"
#include "mdriver/grade/measure/measure.hpp"

namespace mdriver {

/// From the points that the hand-in earned to the score.
struct Mark {
    Figure points;
    Lateness lateness;
    double late_penalty = 0;
    Adjustment adjustment;
    Figure score;             ///< Nothing where a person has to decide, or where the fault was ours.
    bool is_replaced = false; ///< Another hand-in of the same person counts instead.
};

/// One person's result, or that of a hand-in that counts for nobody.
struct Row {
    std::string student;   ///< Unique among the listed rows.
    std::string name;      ///< The person's.
    Strings members;       ///< The names of all whom the row stands for.
    std::string file_name; ///< Empty if there is no hand-in.
    bool is_listed = true; ///< Otherwise the row of another member of the group stands for it.

    const HandIn* hand_in = nullptr;
    std::optional<std::size_t> person;
    std::string person_key;
    std::string id;

    Standing standing = Standing::missing;
    std::optional<Summary> summary;
    bool is_fresh = false;
    Mark mark;

    Strings notes;
    Strings same_as;
    Strings to_do;
    std::string claimed_by; ///< The hand-in that names them, if that holds back a zero.

    [[nodiscard]] std::string shown_name() const { return members.empty() ? name : join(members, " + "); }
};

/// The rows of a class: the hand-ins by student, then the people who have none.
struct Roll {
    std::vector<Row> rows;
    Strings warnings;
};

} // namespace mdriver
