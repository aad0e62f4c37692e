#pragma once

#include "mdriver/roster/roster.hpp"

namespace mdriver {

/// What a teacher or a course says of the column to fill.
struct WantedColumn {
    std::string name; ///< If it is empty, the lab's title shows the column.
    std::string title;
    bool is_checkpoint = false;
};

/// The cells of a gradebook that take a lab's grades.
struct GradePlace {
    GradeColumn column;
    std::string question; ///< Only its rows are filled.
    std::string name;     ///< Finds the same place again.
};

/// Throws InputError, with the choices, unless exactly one place fits.
GradePlace find_grade_place(const Roster& roster, WantedColumn wanted);

} // namespace mdriver
