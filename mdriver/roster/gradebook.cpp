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

} // namespace mdriver
