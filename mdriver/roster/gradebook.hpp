#pragma once

#include "mdriver/roster/roster.hpp"

namespace mdriver {

/// The values that we have put into one column, oldest first, by `Student::key`.
using WrittenCells = std::map<std::string, std::vector<double>>;

/// A platform's export, with the column that is to be filled.
class Gradebook {
public:
    struct Filled {
        std::string bytes; ///< Only cells of the column differ from the export's.
        std::size_t count = 0;
        std::map<std::size_t, std::string> remarks; ///< By student, where a cell is not simply their score.
    };

    /// `column` is a heading, or empty to look for that of `title`. Throws InputError.
    Gradebook(const fs::path& path, const std::string& column, const std::string& title);

    [[nodiscard]] const Roster& roster() const { return roster_; }
    [[nodiscard]] std::string heading() const { return roster_.headings()->at(grade_.column); }

    /// What the file says that the column is out of.
    [[nodiscard]] std::optional<double> most_points() const;

    /// Takes over what someone typed into `filled`, an earlier run's output for the export `blank`.
    void keep_edits(const Gradebook& filled, const Gradebook& blank, WrittenCells written);

    /// `scores` are by student, and out of `most`. A cell is changed only if it is empty or `written` has its
    /// value, unless `overwrite` is set. `written` is brought up to date.
    [[nodiscard]] Filled fill(const std::vector<std::optional<double>>& scores, double most, bool overwrite,
                              WrittenCells& written) const;

private:
    [[nodiscard]] std::string cell_of(const Student& student) const {
        return roster_.sheet().rows()[student.row].at(grade_.column);
    }

    Roster roster_;
    GradeColumn grade_;
    std::map<std::string, std::string> edits_; ///< By `Student::key`.
};

/// Whether two scores read the same with two decimals.
bool is_same_score(double left, double right);

} // namespace mdriver
