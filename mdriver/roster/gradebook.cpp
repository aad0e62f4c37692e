#include "mdriver/roster/gradebook.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace mdriver {
namespace {

GradeColumn find_column(const Roster& roster, const std::string& wanted, const std::string& title) {
    const Sheet::Row* headings = roster.headings();
    if (headings == nullptr)
        throw InputError(roster.file(), 1,
                         "no heading names the students, such as Student, Identifier or Email");
    const std::vector<GradeColumn>& grades = roster.layout().grades;
    std::vector<GradeColumn> all;
    for (const Sheet::Cell& cell : headings->cells)
        all.push_back({all.size(), cell.text});
    for (const GradeColumn& grade : grades)
        all[grade.column] = grade;

    using Test = std::function<bool(const GradeColumn&)>;
    const auto is_titled = [](const std::string& name) -> Test {
        return [name](const GradeColumn& each) { return squash(each.title) == squash(name); };
    };
    const Test is_grade = [&](const GradeColumn& each) {
        return ranges::count(grades, each.column, &GradeColumn::column) > 0;
    };
    const Test is_malloc = [&](const auto& each) {
        return (grades.empty() || is_grade(each)) && contains(squash(each.title), "malloc");
    };
    const Test is_headed = [&](const auto& each) { return headings->at(each.column) == wanted; };
    const Test is_headed_alike = [&](const auto& each) {
        return squash(headings->at(each.column)) == squash(wanted);
    };
    const auto tests = wanted.empty() ? std::vector{is_titled(title), is_malloc, is_titled("grade"), is_grade}
                                      : std::vector{is_headed, is_headed_alike, is_titled(wanted)};
    for (const Test& test : tests)
        if (ranges::count_if(all, test) == 1)
            return *ranges::find_if(all, test);
    Strings offered;
    for (const GradeColumn& each : grades.empty() ? all : grades)
        offered.push_back(headings->at(each.column));
    const std::string problem = wanted.empty() ? "it is not clear which column to fill"
                                               : "no single column is named " + quote(wanted);
    throw InputError(roster.file(), headings->line,
                     problem + "; give one of these with --column: " + printable(join(offered, ", ")));
}

/// Whether the cell holds one of the `values` that we wrote. If so, those before it are forgotten.
bool recognise(const std::string& cell, std::vector<double>& values) {
    const auto number = parse_decimal(cell);
    const auto found =
        ranges::find_if(values, [&](double value) { return number && is_same_score(value, *number); });
    if (found == values.end())
        return false;
    values.erase(values.begin(), found);
    return true;
}

} // namespace

bool is_same_score(double left, double right) {
    return std::abs(left - right) < 0.005;
}

Gradebook::Gradebook(const fs::path& path, const std::string& column, const std::string& title)
    : roster_(path), grade_(find_column(roster_, column, title)) {}

std::optional<double> Gradebook::most_points() const {
    const auto points = parse_decimal(grade_.most_points);
    return points > 0.0 ? points : std::nullopt;
}

void Gradebook::keep_edits(const Gradebook& filled, const Gradebook& blank, WrittenCells written) {
    std::map<std::string, std::string> exported;
    for (const Student& student : blank.roster_.students())
        exported[student.key()] = blank.cell_of(student);
    for (const Student& student : filled.roster_.students())
        if (const std::string cell = filled.cell_of(student);
            !cell.empty() && cell != exported[student.key()] && !recognise(cell, written[student.key()]))
            edits_[student.key()] = replace_all(printable(cell), "\"", "'");
}

Gradebook::Filled Gradebook::fill(const std::vector<std::optional<double>>& scores, double most,
                                  bool overwrite, WrittenCells& written) const {
    Filled filled;
    std::map<std::size_t, std::string> texts;
    for (std::size_t at = 0; at < roster_.students().size(); ++at) {
        const Student& student = roster_.students()[at];
        std::string cell = cell_of(student);
        std::vector<double>& ours = written[student.key()];
        bool is_ours = recognise(cell, ours);
        if (edits_.contains(student.key()) && (cell.empty() || is_ours)) {
            texts[student.row] = cell = edits_.at(student.key());
            is_ours = false;
        }
        const std::optional<double> score = scores[at];
        if (lowercase(cell) == "ex")
            continue;
        if (!score) {
            if (is_ours)
                texts[student.row] = "";
            if (is_ours || (cell.empty() && !ours.empty()))
                filled.remarks[at] =
                    formatted("the {:.2f} that an earlier run wrote is cleared; if you uploaded it, "
                              "clear it on the platform too",
                              ours.back());
            continue;
        }
        const double value = grade_.is_percent && most > 0 ? std::round(1e4 * *score / most) / 100 : *score;
        if (lowercase(cell) == "n/a") {
            filled.remarks[at] =
                formatted("the cell holds N/A, which no upload can change, and the score is {:.2f}", value);
        } else if (cell.empty() || cell == "-" || is_ours || overwrite) {
            texts[student.row] =
                replace_all(formatted("{:.2f}", value), ".", roster_.layout().has_decimal_comma ? "," : ".");
            ++filled.count;
            if (ours.empty() || !is_same_score(ours.back(), value))
                ours.push_back(value);
        } else if (!is_same_score(parse_decimal(cell).value_or(-1), value)) {
            filled.remarks[at] =
                formatted("the gradebook's own {} stays, and the score is {:.2f}; --overwrite replaces it",
                          quote(cell), value);
        }
    }
    filled.bytes = roster_.sheet().with_column(grade_.column, texts);
    return filled;
}

} // namespace mdriver
