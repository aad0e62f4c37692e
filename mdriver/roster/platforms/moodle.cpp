#include "mdriver/roster/names.hpp"
#include "mdriver/roster/platforms/platforms.hpp"
#include "mdriver/support/time.hpp"

#include <algorithm>
#include <functional>
#include <set>
#include <span>

namespace mdriver {
namespace {

/// A grading worksheet. Its headings may be in any language, so its columns are known by what they hold.
class Worksheet {
public:
    Worksheet(const Sheet& sheet, std::size_t header)
        : sheet_(sheet), header_(header), headings_(sheet.rows()[header]),
          rows_(std::span(sheet.rows()).subspan(header + 1)) {}

    [[nodiscard]] std::optional<SheetLayout> layout() const {
        const auto most = find_maximum();
        const bool is_english = squash(headings_.at(0)) == "identifier";
        if (rows_.empty() || !(is_english || (most && has_participants())))
            return std::nullopt;
        SheetLayout layout = layout_at(sheet_, header_, Platform::moodle);
        layout.columns[0] = Column::id;
        if (!most)
            return layout;
        const std::size_t grade = find_heading(headings_, {"grade", "bewertung"}).value_or(*most - 1);
        layout.grades = {{grade, headings_.at(grade), rows_[0].at(*most)}};
        // Under blind marking the status follows the identifier.
        if (grade > 2 && layout.columns[1] == Column::other && squash(headings_.at(1)) != "status" &&
            mostly_differs(1))
            layout.columns[1] = Column::name;
        if (const auto due =
                find_heading(headings_, words("duedate falligkeitsdatum datelimite fechadeentrega")))
            layout.columns[*due] = Column::due;
        if (const auto status = find_status(layout, grade))
            layout.columns[*status] = Column::status;
        if (grade > 2 && layout.columns[grade - 1] == Column::other)
            layout.columns[grade - 1] = Column::group_label;
        if (const auto submitted = find_submitted(*most))
            layout.columns[*submitted] = Column::submitted;
        return layout;
    }

private:
    /// Whether most rows pass the test. Not all need to, since a note may stand below the students.
    [[nodiscard]] bool holds(std::size_t column, const std::function<bool(const std::string&)>& test) const {
        return 2 * ranges::count_if(rows_, [&](const auto& row) { return test(row.at(column)); }) >
               std::ssize(rows_);
    }

    [[nodiscard]] bool has_participants() const {
        const auto word_of = [](const std::string& text) {
            return text.substr(0, text.find_last_not_of("0123456789") + 1);
        };
        const std::string word = word_of(rows_[0].at(0));
        // A student number such as s123 has no word.
        return word.size() > 3 && !headings_.at(0).starts_with(word) &&
               holds(0, [&](const std::string& text) { return text != word && word_of(text) == word; });
    }

    [[nodiscard]] bool mostly_differs(std::size_t column) const {
        std::set<std::string> seen;
        return holds(column, [&](const std::string& text) { return seen.insert(text).second; });
    }

    /// In an unknown language it is the first unknown column that holds words.
    [[nodiscard]] std::optional<std::size_t> find_status(const SheetLayout& layout, std::size_t grade) const {
        if (const auto named = find_heading(headings_, words("status statut estado stato")))
            return named;
        for (std::size_t column = 1; column < grade; ++column)
            if (layout.columns[column] == Column::other && holds(column, [](const std::string& text) {
                    return !text.empty() && !contains(text, "@") && !is_digits(text);
                }))
                return column;
        return std::nullopt;
    }

    /// The last column in which everyone has the same number, since the grades before it may be alike too.
    [[nodiscard]] std::optional<std::size_t> find_maximum() const {
        if (const auto named = find_heading(headings_, {"maximumgrade", "bestwertung"});
            named > std::size_t{1})
            return named;
        for (std::size_t column = headings_.cells.size() - 1; column > 2 && !rows_.empty(); --column) {
            const std::string first = rows_[0].at(column);
            if (parse_decimal(first) > 0.0 && (!is_digits(first) || find_submitted(column)) &&
                column + 2 < headings_.cells.size() &&
                holds(column, [&](const std::string& text) { return text == first; }))
                return column;
        }
        return std::nullopt;
    }

    /// The first of two columns of times. The second is the grade's.
    [[nodiscard]] std::optional<std::size_t> find_submitted(std::size_t most) const {
        if (squash(headings_.at(0)) == "identifier")
            return find_heading(headings_, {"lastmodifiedsubmission"});
        std::vector<std::size_t> times;
        for (std::size_t column = most + 1; column < headings_.cells.size(); ++column)
            if (holds(column, [](const std::string& text) { return text == "-" || parse_time(text); }))
                times.push_back(column);
        return times.size() == 2 ? std::optional(times[0]) : std::nullopt;
    }

    const Sheet& sheet_;
    std::size_t header_;
    const Sheet::Row& headings_;
    std::span<const Sheet::Row> rows_; ///< Those below the headings.
};

} // namespace

// NAME_NUMBER_assignsubmission_file[_][FILE]. The number may be a group's.
std::optional<ExportName> read_moodle_name(const Strings& path) {
    constexpr std::string_view marker = "_assignsubmission_";
    const std::string& top = path[0];
    const std::size_t at = top.find(marker);
    if (at == not_found || at == 0)
        return std::nullopt;
    const Strings who = split(top.substr(0, at), '_');
    const Strings what = split(top.substr(at + marker.size()), '_');
    const bool has_number = who.size() > 1 && is_digits(who.back());
    return ExportName{.platform = Platform::moodle,
                      .student = join_from(who, 0, who.size() - (has_number ? 1 : 0)),
                      .id = has_number ? who.back() : "",
                      .file = join_from(what, 1),
                      .holds = what[0] == "file" ? Holds::work : Holds::text,
                      .is_anonymous = !has_number}; // All who have no group share that folder.
}

// "Draft (not submitted) - Extension granted until: Sunday, 8 March 2026, 11:59 PM". In each language only a
// draft has brackets, and only an extension has a year.
void read_moodle_status(const std::string& status, Student& student) {
    student.has_draft = contains(status.substr(0, status.find(" - ")), "(");
    const std::size_t colon = status.rfind(": ");
    if (colon == not_found)
        return;
    const std::string time = status.substr(colon + 2, status.find(" - ", colon) - colon - 2);
    for (const std::string& word : words(replace_all(time, ",", " ")))
        if (word.size() >= 4 && word.starts_with("20") && is_digits(word.substr(0, 4)))
            student.due = time;
}

std::optional<SheetLayout> read_moodle_sheet(const Sheet& sheet, std::size_t header) {
    // No heading may be known, and a title may stand above them.
    constexpr std::size_t most_rows = 6;
    for (std::size_t row = header; row < std::min(header + most_rows, sheet.rows().size()); ++row)
        if (auto layout = Worksheet(sheet, row).layout())
            return layout;
    return std::nullopt;
}

} // namespace mdriver
