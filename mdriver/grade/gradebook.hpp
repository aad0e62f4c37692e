#pragma once

#include "mdriver/grade/row.hpp"
#include "mdriver/roster/roster.hpp"

namespace mdriver {

/// Which row each student of a roster has.
struct Matching {
    std::vector<std::vector<std::size_t>> rows; ///< By student. More than one is for a person to settle.
    std::vector<std::size_t> strangers;         ///< The rows that are nobody's.
};

Matching match(const Roster& roster, const std::vector<Row>& rows);

/// Notes who is not on the roster, and adds a row for each student who sent nothing.
/// Returns a warning for each submission that matches nobody.
Strings add_absentees(const Roster& roster, std::vector<Row>& rows);

/// A Canvas or Moodle export, with the column that is to be filled.
class Gradebook {
public:
    /// `column` is a heading, or empty to look for the lab's. Throws InputError.
    Gradebook(const fs::path& path, const std::string& column, const std::string& title);

    [[nodiscard]] const Roster& roster() const { return roster_; }
    [[nodiscard]] std::string heading() const { return roster_.headings()->at(column_); }

    /// What the file says that the column is out of.
    [[nodiscard]] Figure most_points() const;

    /// The file with the scores in it, and nothing else changed. Adds a warning for each cell that it had to
    /// leave.
    [[nodiscard]] std::string filled(const std::vector<Row>& rows, Strings& warnings) const;

private:
    [[nodiscard]] std::string most_points_text() const;

    Roster roster_;
    std::size_t column_;
};

} // namespace mdriver
