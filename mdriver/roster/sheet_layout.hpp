#pragma once

#include "mdriver/roster/sheet.hpp"
#include "mdriver/roster/submission.hpp"

#include <optional>

namespace mdriver {

enum class Column : std::uint8_t {
    other,
    name,
    first_name,
    last_name,
    id,
    login,
    group,
    group_label, ///< May be a group's name, so it counts only if a submission bears it.
    submitted,
    status,   ///< Moodle's account of the hand-in.
    due,      ///< The student's own due date.
    members,  ///< The row is a group's, and this lists its people.
    question, ///< A student has a row for each question.
};

/// A column that could take this lab's grades.
struct GradeColumn {
    std::size_t column = 0;
    std::string title;
    std::string most_points; ///< As written.
    bool is_percent = false;
};

/// What the rows and columns of a roster or gradebook are.
struct SheetLayout {
    Platform platform = Platform::folder;
    std::optional<std::size_t> header; ///< The row of headings.
    std::vector<Column> columns;
    std::vector<GradeColumn> grades;
    bool has_decimal_comma = false;

    [[nodiscard]] std::size_t known_columns() const;
    /// Beyond every row if there is no such column.
    [[nodiscard]] std::size_t place_of(Column column) const;
};

SheetLayout layout_of(const Sheet& sheet);

/// How many of the row's cells are usual headings, such as Name or Email.
std::size_t known_headings(const Sheet::Row& row);

/// A CSV file, with the separator that makes the most sense of it by `sense`. Throws InputError.
Sheet read_sheet(const std::string& file, const std::string& bytes, std::size_t (*sense)(const Sheet&));

/// The bytes of a file that is to be read as a sheet. Throws InputError.
std::string read_sheet_file(const fs::path& path);

/// "12.5" or "12,5".
std::optional<double> parse_decimal(std::string_view text);

} // namespace mdriver
