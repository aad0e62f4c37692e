#include "mdriver/grade/decide/adjustments.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"

#include <algorithm>

namespace mdriver {
namespace {

const Strings adjustment_columns{"score", "add", "due", "submitted", "submission", "comment"};

bool is_blank(const AdjustmentRow& row) {
    return ranges::all_of(row.cells, [](const auto& cell) { return cell.second.empty(); });
}

bool has_student_heading(const Sheet::Row& row) {
    return ranges::any_of(row.cells, [](const auto& cell) { return squash(cell.text) == "student"; });
}

std::size_t sense_as_adjustments(const Sheet& sheet) {
    const auto header = ranges::find_if(sheet.rows(), has_student_heading);
    return header == sheet.rows().end() ? 0 : header->cells.size();
}

/// What is wrong with a cell; empty if nothing is.
std::string problem_in(const std::string& column, const std::string& text) {
    constexpr double most_points = 1e6;
    const auto number = parse_decimal(text);
    if ((column == "score" || column == "add") && (!number || std::abs(*number) > most_points))
        return formatted("{} must be a number of points, not {}", column, quote(text));
    if (column == "score" && number < 0.0)
        return "a score cannot be negative; `add` takes points off";
    if ((column == "due" || column == "submitted") && !parse_time(text))
        return formatted("{} must be a time with the year first, such as 2026-03-01 23:59, not {}", column,
                         quote(text));
    return "";
}

Strings read_headings(const Sheet::Row& row, const std::string& file, Strings& warnings) {
    Strings columns;
    for (const Sheet::Cell& cell : row.cells) {
        const std::string word = squash(cell.text);
        const bool is_known = word == "student" || is_one_of(word, adjustment_columns);
        if (is_known && is_one_of(word, columns))
            throw InputError(file, row.line, formatted("two columns are headed {}", quote(word)));
        if (!is_known && !word.empty() && word != "name") {
            if (const std::string hint = suggestion(word, adjustment_columns); !hint.empty())
                throw InputError(file, row.line, formatted("unknown column {}{}", quote(cell.text), hint));
            warnings.push_back(
                formatted("{}:{}: the column {} is passed over", file, row.line, quote(cell.text)));
        }
        columns.push_back(is_known ? word : "");
    }
    if (ranges::none_of(columns, [](const auto& word) { return is_one_of(word, adjustment_columns); }))
        throw InputError(file, row.line, "it needs one of the columns " + join(adjustment_columns, ", "));
    return columns;
}

} // namespace

void Adjustment::apply(const AdjustmentRow& row) {
    if (is_blank(row))
        said_.clear();
    // A new score cancels any points that were added before it.
    if (row.cells.contains("score") && !row.cells.at("score").empty())
        said_.erase("add");
    for (const auto& [column, text] : row.cells) {
        if (!text.empty())
            said_[column] = {text, fs::path(row.file).filename(), row.run};
        else if (said_.contains(column) && said_[column].file == fs::path(row.file).filename())
            said_.erase(column);
    }
}

Adjustment Adjustment::with(const Adjustment& own) const {
    Adjustment both = own;
    for (const auto& [column, said] : said_)
        if (column != "add" || !own.said_.contains("score"))
            both.said_.emplace(column, said);
    return both;
}

std::string Adjustment::text(const std::string& column) const {
    return said_.contains(column) ? said_.at(column).text : "";
}

int Adjustment::run_of(const std::string& column) const {
    return said_.contains(column) ? said_.at(column).run : 0;
}

Figure Adjustment::number(const std::string& column) const {
    return parse_decimal(text(column));
}

std::string Adjustment::describe() const {
    Strings parts;
    for (const std::string& column : adjustment_columns)
        if (column != "comment" && said_.contains(column))
            parts.push_back(column + " " + text(column));
    return join(parts, "; ");
}

std::vector<AdjustmentRow> read_adjustments(const fs::path& path, Strings& warnings) {
    const std::string file = path;
    const Sheet sheet = read_sheet(file, read_sheet_file(path), sense_as_adjustments);
    auto cells = ranges::find_if(sheet.rows(), has_student_heading);
    if (cells == sheet.rows().end())
        throw InputError(file, 1, "no column is headed `student`");
    const Strings columns = read_headings(*cells, file, warnings);
    std::vector<AdjustmentRow> rows;
    while (++cells != sheet.rows().end()) {
        if (has_student_heading(*cells) || cells->at(0).starts_with("# ") || cells->at(0).starts_with("```"))
            continue;
        AdjustmentRow& row = rows.emplace_back(AdjustmentRow{file, cells->line});
        for (std::size_t at = 0; at < std::max(columns.size(), cells->cells.size()); ++at) {
            const std::string text = cells->at(at);
            if (at >= columns.size() && !text.empty())
                throw InputError(
                    file, row.line,
                    "it has more cells than there are headings; put quotes around one that holds a comma");
            if (at >= columns.size() || columns[at].empty())
                continue;
            if (const std::string problem = problem_in(columns[at], text); !text.empty() && !problem.empty())
                throw InputError(file, row.line, problem);
            (columns[at] == "student" ? row.student : row.cells[columns[at]]) = text;
        }
        if (row.student.empty())
            throw InputError(file, row.line, "the student is not named");
    }
    return rows;
}

void remember(std::vector<AdjustmentRow> rows, int run, std::vector<AdjustmentRow>& log, Strings& warnings) {
    if (rows.empty())
        return;
    std::map<std::string, bool> still_holds;
    for (const AdjustmentRow& old : log)
        if (old.file == rows[0].file || is_blank(old))
            still_holds[old.student] = !is_blank(old);
    for (const AdjustmentRow& row : rows)
        still_holds.erase(row.student);
    Strings absent;
    for (const auto& [student, holds] : still_holds)
        if (holds)
            absent.push_back(quote(student));
    if (!absent.empty())
        warnings.push_back(
            formatted("{} no longer lists {}, whose adjustments still hold; a row with only the student "
                      "takes them back",
                      rows[0].file, join(absent, ", ")));
    for (AdjustmentRow& row : rows) {
        row.run = run;
        std::erase_if(log, [&](const AdjustmentRow& old) {
            const bool is_repeated =
                old.student == row.student && old.file == row.file && old.cells == row.cells;
            row.run = is_repeated ? old.run : row.run;
            return is_repeated;
        });
    }
    append(log, rows);
}

} // namespace mdriver
