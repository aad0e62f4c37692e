#include "mdriver/roster/platforms/platforms.hpp"

#include "mdriver/roster/names.hpp"

#include <algorithm>
#include <set>

namespace mdriver {
namespace {

/// From "Name: Jane Doe (jdoe)".
std::optional<Person> person_on_receipt(const fs::path& file) {
    const std::string line(trim(split(read_note(file), '\n')[0]));
    const std::size_t colon = line.find(':');
    const std::size_t open = line.rfind('(');
    if (open == not_found || colon > open || !line.ends_with(')'))
        return std::nullopt;
    return Person{std::string(trim(line.substr(colon + 1, open - colon - 1))),
                  {line.substr(open + 1, line.size() - open - 2)}};
}

} // namespace

std::optional<ExportName> read_blackboard_name(const Strings& path) {
    constexpr std::string_view marker = "_attempt_";
    constexpr std::size_t stamp_length = 19;
    const std::string& top = path[0];
    const std::size_t at = top.find(marker);
    if (at == not_found || at == 0 || top.size() < at + marker.size() + stamp_length + 2)
        return std::nullopt;
    const Strings stamp = split(top.substr(at + marker.size(), stamp_length), '-');
    const std::string rest = top.substr(at + marker.size() + stamp_length);
    if (stamp.size() != 6 || !is_digits(join(stamp, "")) || (rest != ".txt" && rest[0] != '_'))
        return std::nullopt;
    Receipt receipt = numbered(join(stamp, ""));
    receipt.submitted = join_from(stamp, 0, 3, "-") + " " + join_from(stamp, 3, 6, ":");
    const Holds holds = rest == ".txt" ? Holds::text : Holds::work;
    return ExportName{Platform::blackboard, top.substr(0, at), "", rest.substr(1), receipt, holds};
}

// TITLE [Total Pts: 1,000 Score] |ID. A calculated column has "up to" before its points.
std::optional<SheetLayout> read_blackboard_sheet(const Sheet& sheet, std::size_t header) {
    constexpr std::string_view label = "[total pts:";
    const Sheet::Row& headings = sheet.rows()[header];
    SheetLayout layout = layout_at(sheet, header, Platform::blackboard);
    for (std::size_t column = 0; column < headings.cells.size(); ++column) {
        const std::string heading = headings.at(column);
        const std::size_t open = lowercase(heading).rfind(label);
        const Strings rest =
            open == not_found ? Strings() : words(replace_all(heading.substr(open + label.size()), "]", " "));
        if (rest.empty() || rest[0] == "up")
            continue;
        const bool has_thousands = rest[0].size() > 4 && contains(rest[0], ",") &&
                                   split(rest[0], '.')[0].size() == rest[0].rfind(',') + 4;
        layout.grades.push_back(
            {column, heading.substr(0, open), has_thousands ? replace_all(rest[0], ",", "") : rest[0]});
    }
    return layout.grades.empty() ? std::nullopt : std::optional(layout);
}

std::optional<std::string> grade_behind_placeholder(const std::string& cell) {
    const std::size_t open = cell.find('(');
    if (!is_one_of(squash(cell.substr(0, open)), {"needsgrading", "needsmarking", "inprogress"}))
        return std::nullopt;
    return open == not_found ? "" : cell.substr(open + 1, cell.find(')') - open - 1);
}

void drop_blackboard_title(std::vector<std::pair<ExportName, Entry>>& items, const Strings& known) {
    std::map<std::string, std::string> names; // Of the people, by title and user.
    std::optional<std::size_t> title;
    for (const auto& [name, entry] : items) {
        if (name.platform != Platform::blackboard)
            continue;
        std::string& full_name = names[name.student];
        const auto person = name.holds == Holds::text ? person_on_receipt(entry.file) : std::nullopt;
        if (person && name.student.ends_with("_" + person->logins[0])) {
            full_name = person->name;
            title = name.student.size() - person->logins[0].size();
        }
    }
    if (names.empty())
        return;
    const std::string& first = names.begin()->first;
    const std::string& last = names.rbegin()->first;
    const std::string shared(first.begin(),
                             std::mismatch(first.begin(), first.end(), last.begin(), last.end()).first);
    const std::set<std::string> logins(known.begin(), known.end());
    for (std::size_t end = shared.find('_'); end != not_found && !title; end = shared.find('_', end + 1))
        if (ranges::any_of(names,
                           [&](const auto& each) { return logins.contains(each.first.substr(end + 1)); }))
            title = end + 1;
    const std::size_t length = std::min(title.value_or(not_found), shared.rfind('_') + 1);
    for (auto& [name, entry] : items) {
        if (name.platform == Platform::blackboard) {
            name.name = names[name.student];
            name.student.erase(0, length);
        }
    }
}

} // namespace mdriver
