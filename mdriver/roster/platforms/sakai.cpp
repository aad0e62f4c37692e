#include "mdriver/roster/names.hpp"
#include "mdriver/roster/platforms/platforms.hpp"

namespace mdriver {
namespace {

/// The zip's grades.csv: a title, an empty line, then headings that may be translated.
std::optional<SheetLayout> read_sakai_grades(const Sheet& sheet) {
    constexpr std::size_t grade = 4;
    const std::vector<Sheet::Row>& rows = sheet.rows();
    if (rows.size() < 3 || rows[1].cells.size() <= grade || !rows[0].at(grade).empty() ||
        (squash(rows[1].at(0)) != "displayid" &&
         (rows[1].line != rows[0].line + 2 || rows[2].at(0) != rows[2].at(1))))
        return std::nullopt;
    return SheetLayout{Platform::sakai,
                       1,
                       {Column::login, Column::login, Column::last_name, Column::first_name, Column::other,
                        Column::submitted},
                       {{grade, rows[0].at(0)}}};
}

/// The Gradebook tool's export: a login, a name, and columns headed "Item [100]".
std::optional<SheetLayout> read_sakai_gradebook(const Sheet& sheet, std::size_t header) {
    const Sheet::Row& headings = sheet.rows()[header];
    SheetLayout layout = layout_at(sheet, header, Platform::sakai);
    if (layout.known_columns() < 2)
        layout.columns = {Column::login, Column::name};
    for (std::size_t column = 0; column < headings.cells.size(); ++column) {
        const std::string heading = headings.at(column);
        const std::size_t open = heading.rfind('[');
        if (open == not_found || !heading.ends_with(']') || heading[0] == '#' || heading[0] == '*')
            continue;
        if (const std::string most = heading.substr(open + 1, heading.size() - open - 2); parse_decimal(most))
            layout.grades.push_back({column, heading.substr(0, open), most});
    }
    return layout.grades.empty() ? std::nullopt : std::optional(layout);
}

} // namespace

// "LAST, FIRST(LOGIN)", then a translated folder and the file, after slashes or underscores.
std::optional<ExportName> read_sakai_name(const Strings& path) {
    const std::string& top = path[0];
    const std::size_t flat = top.find(")_");
    const std::string label = flat == not_found ? top : top.substr(0, flat + 1);
    const std::size_t open = label.rfind('(');
    if (!label.ends_with(')') || open == not_found || open == 0 || label[open - 1] == ' ')
        return std::nullopt;
    ExportName name{.platform = Platform::sakai,
                    .student = label,
                    .name = label.substr(0, open),
                    .login = label.substr(open + 1, label.size() - open - 2)};
    if (name.login.empty() || (!contains(label, ",") && (is_digits(name.login) || flat != not_found)))
        return std::nullopt;
    const std::string inner = flat != not_found ? top.substr(flat + 2) : path.size() > 1 ? path[1] : "";
    if (inner == "timestamp.txt")
        name.holds = Holds::receipt;
    else if (inner == "comments.txt" || lowercase(inner).starts_with("feedback"))
        name.holds = Holds::clutter;
    else if (inner.ends_with("_submissionText.html"))
        name.holds = Holds::text;
    else if (flat != not_found)
        name.file = inner.substr(inner.find('_') + 1);
    return name;
}

std::optional<SheetLayout> read_sakai_sheet(const Sheet& sheet, std::size_t header) {
    auto layout = read_sakai_grades(sheet);
    if (!layout)
        layout = read_sakai_gradebook(sheet, header);
    if (layout)
        layout->has_decimal_comma = sheet.separator() == ';';
    return layout;
}

} // namespace mdriver
