#pragma once

// What keeps a score from changing unseen when the course, the measurements or mdriver itself change.

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

/// For --never-lower: the decisions that bring each row back up to its share of `most_before`.
Decisions limits_against_lowering(const std::vector<Published>& before, double most_before,
                                  const std::vector<Row>& rows, const ClassList& list, const Terms& terms);

/// Keeps each score of an older release that its own decisions no longer give, until a person has looked.
Decisions older_scores_to_keep(const std::vector<Published>& before, const std::vector<Row>& rows,
                               const ClassList& list);

/// Asks where a name, such as a group's, no longer stands for someone whom its adjustments reached. `now`
/// carries the question to later runs.
void ask_about_lost_names(const std::vector<Published>& before, const ClassList& list, int run,
                          std::vector<Published>& now, std::vector<Row>& rows);

struct CourseChange {
    Decisions keys;
    std::string doubt; ///< Why it may be a mistake; empty if nothing suggests that.
};
CourseChange compare_courses(const SeenCourse& was, const SeenCourse& is);

/// Says what the change did to the scores, and asks about those that rest on a doubtful one. `now` carries
/// such questions to later runs, unless the course `is_accepted`.
std::string weigh_course_change(const CourseChange& change, int told_run, bool is_accepted,
                                const std::vector<Published>& before, std::vector<Published>& now,
                                std::vector<Row>& rows);

} // namespace mdriver
