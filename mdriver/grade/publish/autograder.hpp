#pragma once

// One submission's result, as an autograding platform takes it.

#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/roster/student_files.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

/// Begins the feedback where a platform shows 0 in place of no score.
inline constexpr std::string_view no_grade_mark = "THIS 0 IS NOT A GRADE";

struct PlatformResult {
    std::string feedback;
    Figure score; ///< Nothing where a person has to look.
    double most_points = 0;
    std::string problem;
    std::optional<Report> report; ///< It has been through `for_student`.
};

struct Autograder {
    std::string name;
    int seconds; ///< What it allows unless it is told otherwise.
    int most_seconds;
    std::string setting; ///< Where it is told.
    bool reads_standard_output;
    std::string (*format)(const PlatformResult&);
};

/// The platforms' names, as a flag lists them.
inline constexpr const char* autograder_names = "gradescope|autolab|prairielearn";

const Autograder& autograder_named(const std::string& name);

/// What to say when `seconds` were not enough.
PlatformResult out_of_time(const Autograder& platform, double seconds);

/// Grades within `seconds_left`. It gives up timing rounds and explanations first, and never a check. Nothing
/// if that is not enough. Throws MachineError.
std::optional<PlatformResult> grade_in_time(const StudentFiles& student, Assignment assignment,
                                            double seconds_left);

} // namespace mdriver
