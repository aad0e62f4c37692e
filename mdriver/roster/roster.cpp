#include "mdriver/roster/roster.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/roster/platforms/platforms.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::size_t sense_as_roster(const Sheet& sheet) {
    const SheetLayout layout = layout_of(sheet);
    return layout.known_columns() + layout.grades.size();
}

/// Moodle writes "Participant 123", in the site's language.
std::string trailing_digits(std::string text) {
    // A spreadsheet may have saved 123 as 123.0.
    if (const std::size_t point = text.find('.');
        point != not_found && parse_count(text.substr(point + 1)) == 0U)
        text.resize(point);
    return text.substr(text.find_last_not_of("0123456789") + 1);
}

Student student_in(const Sheet::Row& row, const SheetLayout& layout) {
    Student student;
    Person& person = student.person;
    std::map<Column, std::string> cells;
    for (std::size_t at = 0; at < row.cells.size(); ++at) {
        std::string text = row.at(at);
        if (layout.platform == Platform::brightspace && text.starts_with('#'))
            text.erase(0, 1);
        const Column column = at < layout.columns.size() ? layout.columns[at] : Column::other;
        const bool is_address = contains(text, "@") && !contains(text, " ");
        if (!text.empty() &&
            (column == Column::login || layout.columns.empty() || (column == Column::other && is_address)))
            person.logins.push_back(text);
        else
            cells.emplace(column, text);
    }
    student.identifier = cells[Column::id];
    if (layout.platform == Platform::canvas || layout.platform == Platform::moodle) {
        person.platform_id = trailing_digits(student.identifier);
        student.id_platform = layout.platform;
    } else if (!student.identifier.empty()) {
        person.logins.push_back(student.identifier);
    }
    if (!is_one_of(squash(cells[Column::group]), {"", "na", "none", "nogroup", "defaultgroup", "unassigned"}))
        student.group = cells[Column::group];
    student.group_label = cells[Column::group_label];
    student.submitted = cells[Column::submitted] == "-" ? "" : cells[Column::submitted];
    student.due = cells[Column::due];
    read_moodle_status(cells[Column::status], student);

    // "Name" beside "First name" is the family's.
    person.name = cells[Column::name];
    if (person.name.empty() || (!cells[Column::first_name].empty() && !cells.contains(Column::last_name) &&
                                !contains(person.name, cells[Column::first_name])))
        person.name = trim(cells[Column::first_name] + " " + cells[Column::last_name] + person.name);
    if (person.name.empty())
        person.name = !person.logins.empty()        ? person.logins[0]
                      : !student.identifier.empty() ? student.identifier
                                                    : student.group;
    return student;
}

/// A group's row stands for each of its members. PrairieLearn lists their addresses, and Sakai their names.
std::vector<Student> members_of(const Student& group, const std::string& list, Platform platform) {
    std::vector<Student> members;
    if (platform == Platform::sakai) {
        for (const std::string& name : split(list, ';'))
            if (!trim(name).empty())
                members.push_back({.person = {std::string(trim(name)),
                                              {},
                                              formatted("{}/{}", group.identifier, trim(name))},
                                   .group = group.group});
    } else {
        std::string plain = list;
        ranges::replace_if(
            plain,
            [](char letter) {
                return contains("[]{}\",;", {&letter, 1});
            },
            ' ');
        for (const std::string& login : words(plain))
            members.push_back({.person = {login, {login}}, .group = group.group});
    }
    return members.empty() ? std::vector{group} : members;
}

} // namespace

Roster::Roster(std::string file, const std::string& bytes)
    : file_(std::move(file)), sheet_(read_sheet(file_, bytes, sense_as_roster)), layout_(layout_of(sheet_)) {
    std::map<std::string, std::size_t> places; // By key, where a student has several rows.
    for (std::size_t row = layout_.header ? *layout_.header + 1 : 0; row < sheet_.rows().size(); ++row) {
        const Sheet::Row& cells = sheet_.rows()[row];
        const Student student = student_in(cells, layout_);
        const Person& person = student.person;
        const bool is_remark = (cells.at(0).starts_with('#') && layout_.platform != Platform::brightspace) ||
                               cells.at(0).starts_with("```");
        const bool is_summary = is_one_of(squash(person.name), {"pointspossible", "total", "average"});
        if (is_remark || person.name.empty() || is_summary || known_headings(cells) >= 2 ||
            (student.id_platform != Platform::folder && person.platform_id.empty() && person.logins.empty()))
            continue;
        const std::string question = cells.at(layout_.place_of(Column::question));
        for (Student& member :
             members_of(student, cells.at(layout_.place_of(Column::members)), layout_.platform)) {
            const std::size_t place = question.empty()
                                          ? students_.size()
                                          : places.emplace(member.key(), students_.size()).first->second;
            if (place == students_.size())
                students_.push_back(std::move(member));
            students_[place].rows[question] = row;
        }
    }
    if (students_.empty())
        throw InputError(file_, 1, "it lists no student");
}

} // namespace mdriver
