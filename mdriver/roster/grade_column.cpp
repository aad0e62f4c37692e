#include "mdriver/roster/grade_column.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"

#include <functional>
#include <set>

namespace mdriver {
namespace {

using Test = std::function<bool(const GradeColumn&)>;

Test is_titled(const std::string& name) {
    return [name](const GradeColumn& each) { return squash(each.title) == squash(name); };
}

/// A checkpoint never takes a column for its title alone, since that is the final's.
std::vector<Test> tests_by_title(const WantedColumn& wanted) {
    const Test is_malloc = [](const GradeColumn& each) { return contains(squash(each.title), "malloc"); };
    const Test is_this_lab = [=](const GradeColumn& each) {
        return is_malloc(each) || contains(squash(each.title), squash(wanted.title));
    };
    const Test is_checkpoint = [=](const GradeColumn& each) {
        return is_this_lab(each) && contains(squash(each.title), "checkpoint");
    };
    return wanted.is_checkpoint ? std::vector{is_checkpoint, is_this_lab, is_titled("grade")}
                                : std::vector{is_titled(wanted.title), is_malloc, is_titled("grade")};
}

std::optional<GradeColumn> only_one_of(const std::vector<GradeColumn>& columns,
                                       const std::vector<Test>& tests) {
    for (const Test& test : tests)
        if (ranges::count_if(columns, test) == 1)
            return *ranges::find_if(columns, test);
    return std::nullopt;
}

[[noreturn]] void refuse_column(const Roster& roster, const std::string& wanted, const Strings& offered) {
    const std::string problem = wanted.empty() ? "it is not clear which column to fill"
                                               : "no single column is named " + quote(wanted);
    throw InputError(roster.file(), roster.headings()->line,
                     problem + "; give one of these with --column: " + printable(join(offered, ", ")));
}

GradeColumn find_column(const Roster& roster, const WantedColumn& wanted) {
    const Sheet::Row& headings = *roster.headings();
    const SheetLayout& layout = roster.layout();
    std::vector<GradeColumn> all;
    for (std::size_t column = 0; column < headings.cells.size(); ++column)
        if (layout.platform != Platform::sakai ||
            headings.at(column).find_first_of("*#") != 0) // Its comments.
            all.push_back({column, headings.at(column)});
    const std::vector<GradeColumn>& likely = layout.grades.empty() ? all : layout.grades;

    std::optional<GradeColumn> found;
    if (wanted.name.empty()) {
        found = layout.grades.size() == 1 ? layout.grades[0] : only_one_of(likely, tests_by_title(wanted));
    } else {
        const Test is_headed = [&](const auto& each) { return headings.at(each.column) == wanted.name; };
        const Test is_headed_alike = [&](const auto& each) {
            return squash(headings.at(each.column)) == squash(wanted.name);
        };
        found = only_one_of(likely, {is_headed, is_headed_alike, is_titled(wanted.name)});
        found = found ? found : only_one_of(all, {is_headed, is_headed_alike});
    }
    if (found)
        return *found;
    Strings offered;
    for (const GradeColumn& each : likely)
        offered.push_back(headings.at(each.column));
    refuse_column(roster, wanted.name, offered);
}

} // namespace

GradePlace find_grade_place(const Roster& roster, WantedColumn wanted) {
    if (roster.headings() == nullptr)
        throw InputError(roster.file(), 1,
                         "no heading names the students, such as Student, Identifier or Email");
    std::set<std::string> questions;
    for (const Student& student : roster.students())
        for (const auto& [question, row] : student.rows)
            questions.insert(question);

    // The name may be a question's, alone or after the column's.
    std::vector<GradeColumn> titles;
    std::optional<std::string> chosen;
    for (const std::string& question : questions) {
        titles.push_back({0, question});
        if (!chosen && !question.empty() && (" " + wanted.name).ends_with(" " + question)) {
            chosen = question;
            wanted.name = trim(wanted.name.substr(0, wanted.name.size() - question.size()));
        }
    }
    if (const auto titled = titles.size() == 1 ? titles[0] : only_one_of(titles, tests_by_title(wanted));
        titled && !chosen)
        chosen = titled->title;
    if (!chosen)
        refuse_column(roster, "", {questions.begin(), questions.end()});
    const GradeColumn column = find_column(roster, wanted);
    return {column, *chosen,
            roster.headings()->at(column.column) + (questions.size() > 1 ? " " + *chosen : "")};
}

} // namespace mdriver
