#pragma once

#include "mdriver/grade/decide/adjustments.hpp"
#include "mdriver/grade/decide/lateness.hpp"
#include "mdriver/grade/measure/measure.hpp"

namespace mdriver {

/// From the points that the hand-in earned to the score.
struct Mark {
    Figure points;
    double made_up = 0; ///< To the points of an earlier run, which a regrade was not to lower.
    std::string extension;
    Lateness lateness;
    double late_penalty = 0;
    Adjustment adjustment;
    Figure set_score;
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
    [[nodiscard]] std::string stock_passes() const {
        return summary && !mark.is_replaced ? summary->stock_passes : "";
    }
};

/// The rows of a class: the hand-ins by student, then the people who have none.
struct Roll {
    std::vector<Row> rows;
    std::set<std::size_t> wanted; ///< Earlier hand-ins that have to be measured before the rows are final.
    Strings warnings;
    Strings replaced; ///< Decisions that newer ones have just replaced.
};

/// By position among a `ClassList`'s hand-ins.
struct Measurements {
    std::vector<Measured> latest;
    std::map<std::size_t, Measured> earlier;
};

/// What the rows depend on beside the class and its measurements.
struct Terms {
    Deadline deadline;
    double most_points = 0;
    std::int64_t now = 0;
    std::string starter; ///< The likeness of the course's own source.
    int told_run = 0;    ///< The decisions of later runs are news.
};

} // namespace mdriver
