#pragma once

#include "mdriver/roster/grade_column.hpp"

namespace mdriver {

/// A platform's export, with the place that is to be filled.
class Gradebook {
public:
    /// Throws InputError.
    Gradebook(Roster roster, const WantedColumn& wanted)
        : roster_(std::move(roster)), place_(find_grade_place(roster_, wanted)) {}

    [[nodiscard]] const Roster& roster() const { return roster_; }
    [[nodiscard]] const GradePlace& place() const { return place_; }
    /// What the file says that the column is out of.
    [[nodiscard]] std::optional<double> most_points() const;

    /// The student's row, unless they were not given this question.
    [[nodiscard]] std::optional<std::size_t> row_of(const Student& student) const;
    /// The grade that the student's cell holds. It is empty if the platform only marks that there is none.
    [[nodiscard]] std::string grade_of(const Student& student) const;
    /// Whether the cell says that work is waiting for a grade.
    [[nodiscard]] bool awaits_grade(const Student& student) const;

    /// The number that stands for a score out of `most`.
    [[nodiscard]] double value_for(double score, double most) const;
    [[nodiscard]] std::string text_for(double value) const;
    /// Why the platform would pass over this value; empty if it takes it.
    [[nodiscard]] std::string objection_to(double value) const;

    /// The export with these texts, by row. Every other byte stays.
    [[nodiscard]] std::string with_cells(const std::map<std::size_t, std::string>& texts) const {
        return roster_.sheet().with_column(place_.column.column, texts);
    }
    /// The filled file inside a zip, if the platform takes it only so.
    [[nodiscard]] std::optional<std::string> zipped(const std::string& filled) const;

private:
    [[nodiscard]] std::string cell_of(const Student& student) const;

    Roster roster_;
    GradePlace place_;
};

/// Whether two scores read the same with two decimals.
bool is_same_score(double left, double right);

} // namespace mdriver
