#include "mdriver/roster/platforms/platforms.hpp"
#include "mdriver/support/time.hpp"

#include <algorithm>

namespace mdriver {

// NUMBER-NUMBER - [LOGIN - ]NAME - TIME[ - FILE]
std::optional<ExportName> read_brightspace_name(const Strings& path) {
    const Strings pieces = split(replace_all(path[0], " - ", "/"), '/');
    const Strings numbers = split(pieces[0], '-');
    if (pieces.size() < 3 || numbers.size() != 2 || !is_digits(numbers[0]) || !is_digits(numbers[1]))
        return std::nullopt;
    const auto has_year = [](const std::string& piece) {
        const Strings parts = words(replace_all(piece, ",", " "));
        return parse_time(piece) || ranges::any_of(parts, [](const std::string& word) {
                   return word.size() == 4 && word.starts_with("20") && is_digits(word);
               });
    };
    const auto when =
        static_cast<std::size_t>(std::find_if(pieces.begin() + 2, pieces.end(), has_year) - pieces.begin());
    if (when == pieces.size())
        return std::nullopt;
    const std::optional<Time> time = parse_time(pieces[when]);
    return ExportName{.platform = Platform::brightspace,
                      .student = pieces[when - 1],
                      .id = pieces[0],
                      .file = join_from(pieces, when + 1, not_found, " - "),
                      .receipt = {time ? static_cast<std::uint64_t>(time->clock) : 0, "", pieces[when]},
                      .login = when > 2 ? pieces[1] : ""};
}

std::optional<SheetLayout> read_brightspace_sheet(const Sheet& sheet, std::size_t header) {
    const Sheet::Row& headings = sheet.rows()[header];
    if (!find_heading(headings, {"endoflineindicator", "orgdefinedid"}))
        return std::nullopt;
    SheetLayout layout = layout_at(sheet, header, Platform::brightspace);
    for (std::size_t column = 0; column < headings.cells.size(); ++column) {
        constexpr std::string_view label = "maxpoints:";
        const std::string heading = lowercase(headings.at(column));
        const std::size_t end = heading.rfind(" points grade");
        const std::size_t most = heading.find(label);
        const std::string rest = most == not_found ? "" : heading.substr(most + label.size());
        if (end != not_found)
            layout.grades.push_back(
                {column, heading.substr(0, end), rest.substr(0, rest.find_first_of(" >"))});
    }
    return layout;
}

} // namespace mdriver
