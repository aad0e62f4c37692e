#pragma once

// What a grading folder stores. Every score is worked out from these and the course.

#include "mdriver/judge/measurement.hpp"
#include "mdriver/roster/gradebook.hpp"
#include "mdriver/roster/student_files.hpp"

namespace mdriver {

/// One sender's hand-in.
struct HandIn {
    Sender sender;
    std::string file_name; ///< Safe, and unique in the class.
    Receipt receipt;
    Standing standing = Standing::missing;
    std::string note;
    bool may_be_elsewhere = false;
    std::string contents; ///< A digest of its files, or of why there are none.
    std::string likeness; ///< The same for code that differs only in comments and spacing.
    bool is_guess = false;
    Strings named;      ///< By `team`, in it or in a version before it.
    std::string origin; ///< The export that it came in.
    int run = 0;
    std::int64_t seen = 0;       ///< When it was stored, in UTC. It was handed in before that.
    std::int64_t came_after = 0; ///< When an earlier run found the class without it; 0 if unknown.
};

/// A measurement, and how it was made.
struct StoredMeasurement {
    /// Goes up with each release that gives other verdicts or figures.
    static constexpr int current_method = 3;

    int method = current_method;
    std::string compiler;
    std::string limits;
    bool is_on_stock_terms = false; ///< It was timed for thresholds in Kops.
    bool has_libc = false;
    bool has_advice = false;
    bool has_explanations = false; ///< An older release left them out unless `rules.suspects` was on.
    Measurement measured;
};

/// A row of a file that was given with --adjust.
struct AdjustmentRow {
    std::string file;
    std::size_t line = 0;
    std::string student;
    std::map<std::string, std::string> cells; ///< By column, for those that the file has.
    int run = 0;                              ///< That first read it.
};

/// A score as the last run showed it, with what it rested on.
struct Published {
    std::string hand_in; ///< `Sender::key`.
    std::string person;  ///< `Row::person_key`.
    std::string name;
    Figure score;
    Figure points;
    std::string contents;
    std::string conditions;
    double late_penalty = 0;
    std::string adjustment;
};

struct ClassRecord {
    std::vector<HandIn> hand_ins; ///< By student.
    std::vector<HandIn> earlier;  ///< Those that later hand-ins replaced.
    std::vector<HandIn> removed;
    Strings absentees; ///< From a roster that was not kept.
    std::vector<AdjustmentRow> adjustments;
    std::vector<Published> published;
    std::map<std::string, WrittenCells> written; ///< By the column's heading.
    int runs = 0;
    std::int64_t last_merge = 0;

    // What later runs need not repeat.
    std::string column;
    std::string due;                 ///< From --due, which holds until the course's own changes.
    std::string course_due;          ///< The course's own at that time.
    std::string edition;             ///< If it was guessed from the submissions.
    bool has_later_defaults = false; ///< Otherwise it was begun with `Course::use_first_defaults`.

    // To notice a run that is set up otherwise by mistake.
    std::string course_folder;
    std::string flags;
};

} // namespace mdriver
