#include "mdriver/roster/sheet_layout.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/roster/platforms/platforms.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace mdriver {
namespace {

Column column_for(const std::string& heading) {
    static const std::vector<std::pair<Column, Strings>> headings{
        {Column::name,
         words("student name fullname studentname vollstandigername nomcomplet nombrecompleto")},
        {Column::first_name, words("firstname givenname first vorname prenom")},
        {Column::last_name, words("lastname surname familyname last nachname")},
        {Column::id, words("id identifier")},
        {Column::login,
         words("sisuserid sisloginid idnumber username user userid login loginid sid studentid "
               "netid andrewid orgdefinedid displayid uid uin studentnumber")},
        {Column::group, words("group groupname team teamname gruppe groupe grupo gruppo groep grupa")}};
    const std::string word = squash(heading);
    for (const auto& [column, names] : headings)
        if (is_one_of(word, names))
            return column;
    return word.starts_with("email") ? Column::login : Column::other;
}

/// The row that looks most like headings. It need not be the first, since a title may stand above it.
std::size_t find_header(const Sheet& sheet) {
    constexpr std::size_t most_rows = 10;
    const auto top = std::span(sheet.rows()).first(std::min(most_rows, sheet.rows().size()));
    return static_cast<std::size_t>(ranges::max_element(top, {}, known_headings) - top.begin());
}

/// By the maximum that the platform wrote, or else by any number with decimals.
std::optional<bool> shows_decimal_comma(const Sheet& sheet, const SheetLayout& layout) {
    const auto has_decimals = [](const std::string& text) {
        return parse_decimal(text) && text.find_first_of(".,") != not_found;
    };
    for (const GradeColumn& grade : layout.grades)
        if (has_decimals(grade.most_points))
            return contains(grade.most_points, ",");
    for (const Sheet::Row& row : sheet.rows())
        for (const GradeColumn& grade : layout.grades)
            if (has_decimals(row.at(grade.column)))
                return contains(row.at(grade.column), ",");
    return std::nullopt;
}

} // namespace

std::size_t SheetLayout::known_columns() const {
    return columns.size() - static_cast<std::size_t>(ranges::count(columns, Column::other));
}

std::size_t SheetLayout::place_of(Column column) const {
    const auto found = ranges::find(columns, column);
    return found == columns.end() ? not_found : static_cast<std::size_t>(found - columns.begin());
}

std::size_t known_headings(const Sheet::Row& row) {
    return static_cast<std::size_t>(
        ranges::count_if(row.cells, [](const auto& cell) { return column_for(cell.text) != Column::other; }));
}

SheetLayout layout_at(const Sheet& sheet, std::size_t header, Platform platform) {
    SheetLayout layout{platform, header};
    for (const Sheet::Cell& cell : sheet.rows()[header].cells)
        layout.columns.push_back(column_for(cell.text));
    return layout;
}

std::optional<std::size_t> find_heading(const Sheet::Row& headings, const Strings& squashed) {
    for (std::size_t column = 0; column < headings.cells.size(); ++column)
        if (is_one_of(squash(headings.at(column)), squashed))
            return column;
    return std::nullopt;
}

SheetLayout layout_of(const Sheet& sheet) {
    if (sheet.rows().empty())
        return {};
    const std::size_t header = find_header(sheet);
    const bool has_headings = known_headings(sheet.rows()[header]) > 0;
    SheetLayout layout = has_headings ? layout_at(sheet, header, Platform::folder) : SheetLayout();
    for (const auto read : {read_moodle_sheet, read_brightspace_sheet, read_canvas_sheet,
                            read_blackboard_sheet, read_sakai_sheet, read_prairielearn_sheet}) {
        if (const auto known = read(sheet, header)) {
            layout = *known;
            break;
        }
    }
    if (layout.platform == Platform::folder && has_headings)
        layout.grades = canvas_assignments(sheet, header);
    layout.has_decimal_comma = shows_decimal_comma(sheet, layout).value_or(layout.has_decimal_comma);
    return layout;
}

std::string read_sheet_file(const fs::path& path) {
    return read_file(path, 64 * MiB);
}

Sheet read_sheet(const std::string& file, const std::string& bytes, std::size_t (*sense)(const Sheet&)) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw InputError(formatted("{} is a workbook; save it as CSV", file));
    const auto sense_with = [&](char each) { return sense(Sheet(bytes.substr(0, 64 * KiB), each)); };
    constexpr std::string_view separators = ",;\t|";
    const char best = *ranges::max_element(separators, {}, sense_with);
    // In a file with no headings, a comma is part of a name.
    Sheet sheet(bytes, sense_with(best) > 0 ? best : '\t');
    if (sheet.unclosed_line() != 0)
        throw InputError(file, sheet.unclosed_line(), "a quote is never closed");
    return sheet;
}

std::optional<double> parse_decimal(std::string_view text) {
    const std::string plain = replace_all(replace_all(text, ",", "."), "−", "-");
    if (plain.empty() || plain.find_first_not_of("0123456789.+-eE") != not_found)
        return std::nullopt;
    char* end = nullptr;
    const double number = std::strtod(plain.c_str(), &end);
    return *end == '\0' && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

} // namespace mdriver
