#include "mdriver/grade/gradebook.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>

namespace mdriver {
namespace {

/// Canvas heads an assignment "Title (123)".
bool is_assignment(const std::string& heading) {
    const std::size_t open = heading.rfind('(');
    return open != std::string::npos && heading.back() == ')' &&
           parse_count(heading.substr(open + 1, heading.size() - open - 2));
}

std::size_t find_column(const Roster& roster, const std::string& wanted, const std::string& title) {
    const Sheet::Row* headings = roster.headings();
    if (headings == nullptr)
        throw InputError(roster.file(), 1,
                         "no heading names the students, such as Student, Identifier or Email");
    using Test = std::function<bool(const std::string&)>;
    const auto is_named = [](const std::string& name) -> Test {
        return [name](const std::string& heading) {
            return squash(is_assignment(heading) ? heading.substr(0, heading.rfind('(')) : heading) ==
                   squash(name);
        };
    };
    const std::vector<Test> tests =
        wanted.empty()
            ? std::vector<Test>{is_named("grade"), is_named(title),
                                [](const auto& text) {
                                    return is_assignment(text) && contains(lowercase(text), "malloc");
                                },
                                is_assignment}
            : std::vector<Test>{[&](const auto& text) { return squash(text) == squash(wanted); },
                                is_named(wanted)};
    Strings names;
    for (const Sheet::Cell& cell : headings->cells)
        names.push_back(cell.text);
    for (const Test& test : tests)
        if (std::count_if(names.begin(), names.end(), test) == 1)
            return static_cast<std::size_t>(std::find_if(names.begin(), names.end(), test) - names.begin());
    throw InputError(roster.file(), headings->line,
                     "it is not clear which column to fill; give one of these with --column: " +
                         printable(join(names, ", ")));
}

/// Only a stock hand-in leaves it to the source to say who is in the team.
std::vector<Person> people_of(const Row& row) {
    std::vector<Person> people = row.submission.members;
    if (row.submission.platform == Platform::handin && row.summary && row.summary->team.size() == 5)
        for (const std::size_t member : {1, 3})
            people.push_back({row.summary->team[member], {row.summary->team[member + 1]}});
    return people;
}

} // namespace

Matching match(const Roster& roster, const std::vector<Row>& rows) {
    Matching matching{std::vector<std::vector<std::size_t>>(roster.students().size())};
    for (std::size_t row = 0; row < rows.size(); ++row) {
        bool known = rows[row].submission.members.empty();
        for (const Person& person : people_of(rows[row])) {
            if (const auto student = roster.find(person, rows[row].submission.platform)) {
                std::vector<std::size_t>& own = matching.rows[*student];
                if (own.empty() || own.back() != row)
                    own.push_back(row);
                known = true;
            }
        }
        if (!known)
            matching.strangers.push_back(row);
    }
    return matching;
}

Strings add_absentees(const Roster& roster, std::vector<Row>& rows) {
    const Matching matching = match(roster, rows);
    Strings warnings;
    for (const std::size_t row : matching.strangers) {
        rows[row].notes.emplace_back("matches no single student of the roster");
        warnings.push_back(quote(rows[row].submission.student) + " " + rows[row].notes.back());
    }
    for (std::size_t student = 0; student < matching.rows.size(); ++student)
        if (matching.rows[student].empty())
            rows.push_back({.submission = {.student = roster.students()[student].person.name},
                            .notes = {"is on the roster, and no submission was found"}});
    return warnings;
}

Gradebook::Gradebook(const fs::path& path, const std::string& column, const std::string& title)
    : roster_(path), column_(find_column(roster_, column, title)) {}

std::string Gradebook::most_points_text() const {
    const std::vector<Sheet::Cell>& headings = roster_.headings()->cells;
    for (std::size_t column = 0; column < headings.size(); ++column)
        if (squash(headings[column].text) == "maximumgrade")
            return roster_.sheet().rows()[roster_.students()[0].row].at(column);
    for (const Sheet::Row& row : roster_.sheet().rows())
        if (squash(row.at(0)) == "pointspossible")
            return row.at(column_);
    return "";
}

Figure Gradebook::most_points() const {
    const double points = std::strtod(replace_all(most_points_text(), ",", ".").c_str(), nullptr);
    return points > 0 ? Figure(points) : std::nullopt;
}

std::string Gradebook::filled(const std::vector<Row>& rows, Strings& warnings) const {
    const Matching matching = match(roster_, rows);
    const char* decimal_mark = contains(most_points_text(), ",") ? "," : ".";
    std::map<std::size_t, std::string> texts;
    for (std::size_t at = 0; at < matching.rows.size(); ++at) {
        const Roster::Student& student = roster_.students()[at];
        const std::vector<std::size_t>& own = matching.rows[at];
        const std::string old_text = roster_.sheet().rows()[student.row].at(column_);
        const auto leave = [&](std::string_view why) {
            warnings.push_back(
                formatted("the gradebook's cell for {} is unchanged: {}", quote(student.person.name), why));
        };
        if (lowercase(old_text) == "ex")
            leave("the student is excused");
        else if (own.size() > 1)
            leave("several submissions match");
        else if (own.empty() && !matching.strangers.empty())
            leave("no submission matches, and some match nobody");
        else if (own.empty() && !old_text.empty())
            leave("no submission was found, and it holds a grade");
        else if (const Figure score = own.empty() ? 0 : rows[own[0]].score())
            texts[student.row] = replace_all(formatted("{:.2f}", *score), ".", decimal_mark);
        else
            leave("the submission has no score");
    }
    for (const std::size_t row : matching.strangers)
        warnings.push_back(
            formatted("{} matches no single student of the gradebook", quote(rows[row].submission.student)));
    return roster_.sheet().with_column(column_, texts);
}

} // namespace mdriver
