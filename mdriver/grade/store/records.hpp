#pragma once

// What a grading folder stores. Every score is worked out from these and the course.

#include "mdriver/judge/measurement.hpp"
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
    int regraded = 0;            ///< The last run that asked to measure it again. The journal gives this.

    bool operator==(const HandIn&) const = default;
};

/// The hand-ins of a class at one time.
struct HandIns {
    std::vector<HandIn> latest;   ///< By student.
    std::vector<HandIn> earlier;  ///< Those that later hand-ins replaced.
    std::int64_t last_export = 0; ///< When a run was last given one; 0 if unknown.
};

/// Something new that an export held.
struct Arrival {
    enum class Role : std::uint8_t {
        offered,         ///< It counts unless a later or better one is stored.
        insisted,        ///< It counts in any case.
        earlier_attempt, ///< The same export holds a later one.
        time,            ///< A gradebook tells when the stored one came.
    };
    static constexpr std::array<std::string_view, 4> role_names{"offered", "insisted", "earlier", "time"};

    HandIn hand_in;
    Role role = Role::offered;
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

/// What a decision is. The comments say what its `basis` holds.
enum class What : std::uint8_t {
    // The columns of an adjustments file.
    score, ///< The most points at the time.
    add,
    due, ///< For the whole class: the course's own due date at the time.
    submitted,
    submission,
    comment,

    // Other things about a student.
    reset,        ///< Takes back all adjustments before it.
    removed,      ///< A hand-in is out of the class.
    dropped,      ///< A person is.
    regrade,      ///< About nobody, it is for everyone.
    least_points, ///< The hand-in's contents.
    most_penalty, ///< Likewise.
    kept,         ///< An older release's score. The hand-in's contents and points.
    cell,         ///< What a person put into the gradebook. The column.
    overwrite,    ///< Takes that back. Likewise.

    // About the class.
    exported,  ///< The time of the run.
    roster,    ///< The value is its digest. When the file was last changed.
    gradebook, ///< Likewise.
    column,    ///< "checkpoint" if it is that one's.
    flags,
    course, ///< A key of the course changed.
    accept_course,
    never_lower,
};

inline constexpr std::array<std::string_view, 23> what_names{
    "score",  "add",     "due",       "submitted",     "submission",   "comment",
    "reset",  "removed", "dropped",   "regrade",       "least points", "most late penalty",
    "kept",   "cell",    "overwrite", "export",        "roster",       "gradebook",
    "column", "flags",   "course",    "accept course", "never lower"};

constexpr std::string_view name_of(What what) {
    return what_names[static_cast<std::size_t>(what)];
}

/// An entry of the journal.
struct Decision {
    What what = What::score;
    std::string about; ///< A student, a hand-in or a group, as it was named. Empty for the whole class.
    std::string value; ///< An empty one takes back what the same file said.
    std::string basis; ///< What it rests on. It does not hold as it stands if that changes.
    std::string file;
    std::size_t line = 0;
    int run = 0;
};

/// A run that added to the journal.
struct Run {
    int number = 0;
    std::int64_t time = 0; ///< In UTC. 0 for a run of an older release, of which no more is known.
    std::string author;
    std::string command;
    int undoes = 0;
};

/// An adjustments file. It stays the same file if it moves together with the grading folder.
struct KnownFile {
    std::string name; ///< As decisions call it.
    std::string path;
    std::string path_from_folder;
};

/// What we know of a cell of the gradebook.
struct GradeCell {
    std::string ours;                  ///< The last score that we put there.
    std::string exported;              ///< In the platform's latest export.
    std::string shown;                 ///< In the filled gradebook.
    std::optional<std::string> before; ///< What that showed before, while it is being replaced.
};

struct ColumnCells {
    std::map<std::string, GradeCell> cells; ///< By `Student::key`.
    Strings exports;                        ///< Those whose cells have been read.
};

/// The course as a run found it.
struct SeenCourse {
    std::string file;
    std::map<std::string, std::string> keys;
    double most_points = 0;
    bool has_late_penalty = false;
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
    /// The names by which adjustments have reached them. With each, the run since which it no longer does, or
    /// 0.
    std::map<std::string, int> names;
    std::string doubt; ///< Why the change of the course that made this score may be a mistake.
    Figure undoubted;  ///< The score before that change.
};

struct ClassRecord {
    // These only grow.
    std::vector<Run> runs;
    std::vector<Decision> journal;
    std::vector<Arrival> arrivals;
    std::vector<KnownFile> files;

    // What an older release left.
    HandIns older_hand_ins;
    Strings absentees;         ///< From a roster that was not kept.
    bool is_unchecked = false; ///< Its scores have yet to be held against what its decisions give now.

    // What the last run showed.
    std::vector<Published> published;
    int published_run = 0;
    SeenCourse course;
    std::map<std::string, ColumnCells> columns; ///< By `GradePlace::name`.
    std::string filled_column;

    std::string course_folder;       ///< To notice a run that is started elsewhere by mistake.
    std::string edition;             ///< If it was guessed from the submissions.
    bool has_later_defaults = false; ///< Otherwise it was begun with `Course::use_first_defaults`.
};

/// A row of a file that was given with --adjust.
struct AdjustmentRow {
    std::string file;
    std::size_t line = 0;
    std::string student;
    std::map<std::string, std::string> cells; ///< By column, for those that the file has.
    int run = 0;                              ///< In version 2: the run that first read it.
};

/// The record of a folder of version 2, which merged each decision into its state.
struct RecordOfFormat2 {
    ClassRecord kept; ///< The fields that mean the same today.
    std::vector<HandIn> removed;
    std::vector<AdjustmentRow> adjustments;
    /// The values that it put into the gradebook, oldest first, by column and `Student::key`.
    std::map<std::string, std::map<std::string, std::vector<double>>> written;
    int runs = 0;
    std::string due, course_due, flags;
};

} // namespace mdriver
