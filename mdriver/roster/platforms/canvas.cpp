#include "mdriver/roster/names.hpp"
#include "mdriver/roster/platforms/platforms.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// Canvas tells a file from its earlier uploads by a count or a UUID.
std::string without_canvas_suffix(const std::string& file) {
    constexpr std::size_t uuid_length = 36;
    const std::size_t dot = file.find('.', file.rfind('-'));
    if (dot == not_found)
        return file;
    Strings pieces = split(file.substr(0, dot), '-');
    while (pieces.size() > 1) {
        const std::string last_five =
            pieces.size() > 5 ? join_from(pieces, pieces.size() - 5, not_found, "-") : "";
        if (last_five.size() == uuid_length && last_five.find_first_not_of("0123456789abcdef-") == not_found)
            pieces.resize(pieces.size() - 5);
        else if (is_digits(pieces.back()) && pieces.back().size() <= 2)
            pieces.pop_back();
        else
            break;
    }
    return join(pieces, "-") + file.substr(dot);
}

/// `user` is the position of the user's id.
std::optional<ExportName> canvas_file(const Strings& pieces, std::size_t user, bool is_late,
                                      std::string student) {
    ExportName name{Platform::canvas, std::move(student), pieces[user]};
    name.receipt.is_marked_late = is_late;
    if (is_one_of(join_from(pieces, user + 1), {"text.html", "link.html"})) {
        name.holds = Holds::text;
        return name;
    }
    if (user + 2 >= pieces.size() || !is_digits(pieces[user + 1]) || !contains(pieces.back(), "."))
        return std::nullopt;
    name.file = without_canvas_suffix(join_from(pieces, user + 2));
    name.upload = numbered(pieces[user + 1]).order;
    return name;
}

} // namespace

std::optional<ExportName> read_canvas_name(const Strings& path) {
    const Strings pieces = split(path[0], '_');
    const auto is_late = [&](std::size_t at) { return pieces[at] == "LATE" || pieces[at] == "late"; };
    if (const std::size_t at = is_late(0) ? 1 : 0;
        pieces.size() > at + 2 && pieces[at] == "anon" && pieces[at + 1].size() == 5) {
        auto name = canvas_file(pieces, at + 1, at == 1, "anon_" + pieces[at + 1]);
        if (name)
            name->is_anonymous = true;
        return name;
    }
    for (std::size_t user = 1; user + 1 < pieces.size(); ++user) {
        if (!is_digits(pieces[user]))
            continue;
        const bool late = user > 1 && is_late(user - 1);
        // The 1 of a group named team_1.
        const bool ends_the_name = !late && pieces[user].size() <= 2 && is_digits(pieces[user + 1]) &&
                                   canvas_file(pieces, user + 1, false, "");
        if (auto name = canvas_file(pieces, user, late, join_from(pieces, 0, late ? user - 1 : user));
            name && !ends_the_name)
            return name;
    }
    return std::nullopt;
}

std::vector<GradeColumn> canvas_assignments(const Sheet& sheet, std::size_t header) {
    const std::vector<Sheet::Row>& rows = sheet.rows();
    const auto maxima =
        ranges::find_if(rows, [](const Sheet::Row& row) { return squash(row.at(0)) == "pointspossible"; });
    std::vector<GradeColumn> grades;
    for (std::size_t column = 0; column < rows[header].cells.size(); ++column) {
        const std::string heading = rows[header].at(column);
        const std::size_t open = heading.rfind('(');
        if (open != not_found && heading.ends_with(')') &&
            is_digits(heading.substr(open + 1, heading.size() - open - 2)))
            grades.push_back(
                {column, heading.substr(0, open), maxima == rows.end() ? "" : maxima->at(column)});
    }
    return grades;
}

std::optional<SheetLayout> read_canvas_sheet(const Sheet& sheet, std::size_t header) {
    const Sheet::Row& headings = sheet.rows()[header];
    std::vector<GradeColumn> grades = canvas_assignments(sheet, header);
    if (!find_heading(headings, {"id"}) || !(find_heading(headings, {"sisloginid", "sisuserid"}) ||
                                             (find_heading(headings, {"section"}) && !grades.empty())))
        return std::nullopt;
    SheetLayout layout = layout_at(sheet, header, Platform::canvas);
    layout.grades = std::move(grades);
    return layout;
}

} // namespace mdriver
