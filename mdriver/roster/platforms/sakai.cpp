#include "mdriver/roster/names.hpp"
#include "mdriver/roster/platforms/platforms.hpp"

namespace mdriver {
namespace {

/// The zip's grades.csv: a title, an empty line, then headings that may be translated.
std::optional<SheetLayout> read_sakai_grades(const Sheet& sheet) {
    const std::vector<Sheet::Row>& rows = sheet.rows();
    if (rows.size() < 3 || rows[1].cells.size() < 5 || !rows[0].at(3).empty())
        return std::nullopt;
    const bool has_gap = rows[1].line == rows[0].line + 2;
    if (squash(rows[1].at(0)) == "displayid" || (has_gap && rows[2].at(0) == rows[2].at(1)))
        return SheetLayout{Platform::sakai,
                           1,
                           {Column::login, Column::login, Column::last_name, Column::first_name,
                            Column::other, Column::submitted},
                           {{4, rows[0].at(0)}}};
    if (has_gap && rows[1].cells.size() == 6 && squash(rows[1].at(1)) == "id")
        return SheetLayout{Platform::sakai,
                           1,
                           {Column::group, Column::id, Column::members, Column::other, Column::submitted},
                           {{3, rows[0].at(0)}}};
    return std::nullopt;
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

Holds held_by_sakai(const std::string& inner) {
    if (inner == "timestamp.txt")
        return Holds::receipt;
    if (inner == "comments.txt" || inner == "members.txt" || lowercase(inner).starts_with("feedback"))
        return Holds::clutter;
    return inner.ends_with("_submissionText.html") ? Holds::text : Holds::work;
}

// "TITLE (GROUP ID)" has members.txt, as in "Last, First(login); Last, First(login)". An anonymous student is
// "SUBMISSION ID anonymous", here and in grades.csv.
std::optional<Sender> sender_of_sakai_folder(const Entries& entries) {
    const auto file_named = [&](const char* name) {
        const auto found = ranges::find_if(
            entries, [&](const Entry& entry) { return entry.path.size() == 2 && entry.name() == name; });
        return found == entries.end() ? fs::path() : found->file;
    };
    if (file_named("timestamp.txt").empty() || !contains(entries[0].path[0], " "))
        return std::nullopt;
    const std::string& folder = entries[0].path[0];
    Sender sender{folder, Platform::sakai};
    // A letter such as "&eacute;" ends in a semicolon too.
    for (const std::string& member :
         split(replace_all(read_note(file_named("members.txt")), ");", ")\n"), '\n'))
        if (const std::size_t open = member.rfind('('); open != not_found)
            sender.members.push_back({std::string(trim(member.substr(0, open))),
                                      {member.substr(open + 1, member.rfind(')') - open - 1)}});
    if (sender.members.empty())
        sender.members = {{folder, {folder}}};
    else
        sender.student = folder.substr(0, folder.rfind(" ("));
    return sender;
}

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
    name.holds = held_by_sakai(inner);
    if (name.holds == Holds::work && flat != not_found)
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
