#include "mdriver/roster/gradebook.hpp"

#include "mdriver/roster/platforms/platforms.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/format.hpp"

#include <cmath>

namespace mdriver {

bool is_same_score(double left, double right) {
    return std::abs(left - right) < 0.005;
}

std::optional<double> Gradebook::most_points() const {
    const auto points = parse_decimal(place_.column.most_points);
    return points > 0.0 ? points : std::nullopt;
}

std::optional<std::size_t> Gradebook::row_of(const Student& student) const {
    return student.rows.contains(place_.question) ? std::optional(student.rows.at(place_.question))
                                                  : std::nullopt;
}

std::string Gradebook::cell_of(const Student& student) const {
    const auto row = row_of(student);
    return row ? roster_.sheet().rows()[*row].at(place_.column.column) : "";
}

std::string Gradebook::grade_of(const Student& student) const {
    const std::string cell = cell_of(student);
    return cell == "-" ? "" : grade_behind_placeholder(cell).value_or(cell);
}

bool Gradebook::awaits_grade(const Student& student) const {
    return grade_behind_placeholder(cell_of(student)).has_value();
}

double Gradebook::value_for(double score, double most) const {
    return place_.column.is_percent && most > 0 ? std::round(1e4 * score / most) / 100 : score;
}

std::string Gradebook::text_for(double value) const {
    return replace_all(formatted("{:.2f}", value), ".", roster_.layout().has_decimal_comma ? "," : ".");
}

std::string Gradebook::objection_to(double value) const {
    const double most = most_points().value_or(value);
    return roster_.layout().platform == Platform::moodle && value > most
               ? formatted("Moodle passes over a grade above the maximum of {:g}", most)
               : "";
}

// A Sakai assignment wants a folder with grades.csv, and takes any name for that folder.
std::optional<std::string> Gradebook::zipped(const std::string& filled) const {
    const SheetLayout& layout = roster_.layout();
    if (layout.platform != Platform::sakai || layout.place_of(Column::submitted) == not_found)
        return std::nullopt;
    return make_archive({{replace_all(place_.column.title, "/", "_") + "/grades.csv", filled}},
                        ArchiveFormat::zip);
}

namespace {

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

void Gradebook::keep_edits(const Gradebook& filled, const Gradebook& blank, WrittenCells written) {
    std::map<std::string, std::string> exported;
    for (const Student& student : blank.roster_.students())
        exported[student.key()] = blank.grade_of(student);
    for (const Student& student : filled.roster_.students())
        if (const std::string cell = filled.grade_of(student);
            !cell.empty() && cell != exported[student.key()] && !recognise(cell, written[student.key()]))
            edits_[student.key()] = replace_all(printable(cell), "\"", "'");
}

Gradebook::Filled Gradebook::fill(const std::vector<std::optional<double>>& scores, double most,
                                  bool overwrite, WrittenCells& written) const {
    Filled filled;
    std::map<std::size_t, std::string> texts;
    for (std::size_t at = 0; at < roster_.students().size(); ++at) {
        const Student& student = roster_.students()[at];
        if (!row_of(student))
            continue;
        std::string cell = grade_of(student);
        std::vector<double>& ours = written[student.key()];
        bool is_ours = recognise(cell, ours);
        if (edits_.contains(student.key()) && (cell.empty() || is_ours)) {
            texts[*row_of(student)] = cell = edits_.at(student.key());
            is_ours = false;
        }
        const std::optional<double> score = scores[at];
        if (lowercase(cell) == "ex")
            continue;
        if (!score) {
            if (is_ours)
                texts[*row_of(student)] = "";
            if (is_ours || (cell.empty() && !ours.empty()))
                filled.remarks[at] =
                    formatted("the {:.2f} that an earlier run wrote is cleared; if you uploaded it, "
                              "clear it on the platform too",
                              ours.back());
            continue;
        }
        const double value = value_for(*score, most);
        if (lowercase(cell) == "n/a") {
            filled.remarks[at] =
                formatted("the cell holds N/A, which no upload can change, and the score is {:.2f}", value);
        } else if (!objection_to(value).empty()) {
            filled.remarks[at] = objection_to(value);
        } else if (cell.empty() || is_ours || overwrite) {
            texts[*row_of(student)] = text_for(value);
            ++filled.count;
            if (ours.empty() || !is_same_score(ours.back(), value))
                ours.push_back(value);
        } else if (!is_same_score(parse_decimal(cell).value_or(-1), value)) {
            filled.remarks[at] =
                formatted("the gradebook's own {} stays, and the score is {:.2f}; --overwrite replaces it",
                          quote(cell), value);
        }
    }
    filled.bytes = with_cells(texts);
    return filled;
}

} // namespace mdriver
