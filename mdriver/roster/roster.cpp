#include "mdriver/roster/roster.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <set>

namespace mdriver {
namespace {

enum class Column : std::uint8_t { other, name, first_name, last_name, id, login };

Column column_for(const std::string& heading) {
    const std::string word = squash(heading);
    if (is_one_of(word, {"student", "name", "fullname", "studentname"}))
        return Column::name;
    if (is_one_of(word, {"firstname", "givenname", "first"}))
        return Column::first_name;
    if (is_one_of(word, {"lastname", "surname", "familyname", "last"}))
        return Column::last_name;
    if (is_one_of(word, {"id", "identifier"}))
        return Column::id;
    const bool is_login =
        word.starts_with("email") ||
        is_one_of(word, {"sisuserid", "sisloginid", "idnumber", "username", "user", "userid", "login",
                         "loginid", "sid", "studentid", "netid", "andrewid"});
    return is_login ? Column::login : Column::other;
}

std::ptrdiff_t known_headings(const Sheet::Row& row) {
    return std::count_if(row.cells.begin(), row.cells.end(),
                         [](const auto& cell) { return column_for(cell.text) != Column::other; });
}

/// A title may stand above the headings.
std::optional<std::size_t> find_header(const Sheet& sheet) {
    constexpr std::size_t most_rows = 10;
    const auto end =
        sheet.rows().begin() + static_cast<std::ptrdiff_t>(std::min(most_rows, sheet.rows().size()));
    const auto best = std::max_element(sheet.rows().begin(), end, [](const auto& left, const auto& right) {
        return known_headings(left) < known_headings(right);
    });
    return best == end || known_headings(*best) == 0
               ? std::nullopt
               : std::optional<std::size_t>(best - sheet.rows().begin());
}

/// With the separator that shows the most headings. With no headings, a comma is part of a name.
Sheet read_sheet(const fs::path& path) {
    const std::string bytes = read_file(path, 64 * MiB);
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw InputError(formatted("{} is a workbook; save it as CSV", path.string()));
    char best = '\t';
    std::ptrdiff_t most = 0;
    for (const char separator : {',', ';', '\t', '|'}) {
        const Sheet start(bytes.substr(0, 64 * KiB), separator);
        if (const auto header = find_header(start); header && known_headings(start.rows()[*header]) > most) {
            most = known_headings(start.rows()[*header]);
            best = separator;
        }
    }
    return {bytes, best};
}

/// The same for "Jane Doe" and "Doe, Jane".
std::string in_any_order(const std::string& name) {
    Strings parts = words(replace_all(replace_all(name, ",", " "), "_", " "));
    std::transform(parts.begin(), parts.end(), parts.begin(), squash);
    std::sort(parts.begin(), parts.end());
    return join(parts, " ");
}

/// Moodle writes "Participant 123", in the site's language.
std::string trailing_digits(std::string text) {
    // A spreadsheet may have saved 123 as 123.0.
    if (const std::size_t point = text.find('.');
        point != std::string::npos && parse_count(text.substr(point + 1)) == 0U)
        text.resize(point);
    return text.substr(text.find_last_not_of("0123456789") + 1);
}

Person person_in(const Sheet::Row& row, const std::vector<Column>& columns) {
    Person person;
    std::string first;
    std::string last;
    for (std::size_t at = 0; at < row.cells.size(); ++at) {
        const std::string text = row.at(at);
        const Column column = at < columns.size() ? columns[at] : Column::other;
        if (column == Column::id)
            person.platform_id = trailing_digits(text);
        if (column == Column::name || column == Column::first_name || column == Column::last_name)
            (column == Column::name ? person.name : column == Column::first_name ? first : last) = text;
        else if (!text.empty() && (column != Column::other || columns.empty() || contains(text, "@")))
            person.logins.push_back(text);
    }
    if (person.name.empty())
        person.name = trim(first + " " + last);
    if (person.name.empty() && !person.logins.empty())
        person.name = person.logins[0];
    return person;
}

} // namespace

Roster::Roster(const fs::path& path) : file_(path), sheet_(read_sheet(path)), header_(find_header(sheet_)) {
    if (sheet_.unclosed_line() != 0)
        throw InputError(file_, sheet_.unclosed_line(), "a quote is never closed");
    std::vector<Column> columns;
    for (const Sheet::Cell& cell : header_ ? headings()->cells : std::vector<Sheet::Cell>()) {
        columns.push_back(column_for(cell.text));
        if (is_one_of(squash(cell.text), {"identifier", "sisloginid", "sisuserid"}))
            platform_ = squash(cell.text) == "identifier" ? Platform::moodle : Platform::canvas;
    }
    for (std::size_t row = header_ ? *header_ + 1 : 0; row < sheet_.rows().size(); ++row) {
        const Sheet::Row& cells = sheet_.rows()[row];
        const Person person = person_in(cells, columns);
        const bool is_no_student = person.name.empty() || squash(person.name) == "pointspossible" ||
                                   cells.at(0).starts_with('#') || cells.at(0).starts_with("```") ||
                                   known_headings(cells) > 1 ||
                                   (platform_ != Platform::folder && person.logins.empty());
        if (!is_no_student)
            add(person, row);
    }
    if (students_.empty())
        throw InputError(file_, 1, "it lists no student");
}

void Roster::add(const Person& person, std::size_t row) {
    by_id_.emplace(person.platform_id, students_.size());
    for (const std::string& login : person.logins) {
        by_login_.emplace(lowercase(login), students_.size());
        by_name_.emplace(lowercase(login.substr(0, login.find('@'))), students_.size());
    }
    by_name_.emplace(squash(person.name), students_.size());
    by_name_.emplace(in_any_order(person.name), students_.size());
    students_.push_back({person, row});
}

std::optional<std::size_t> Roster::find(const Person& person, Platform platform) const {
    std::set<std::size_t> found;
    const auto look = [&](const Index& index, const std::string& key) {
        const auto [from, to] = index.equal_range(key);
        for (auto match = from; match != to && !key.empty(); ++match)
            found.insert(match->second);
    };
    // On the same platform a different id is a different student, whatever the name.
    if (platform == platform_ && !person.platform_id.empty()) {
        look(by_id_, person.platform_id);
    } else {
        for (const std::string& login : person.logins)
            look(by_login_, lowercase(login));
        if (found.empty() && platform_ == Platform::folder)
            look(by_id_, person.platform_id);
        if (found.empty())
            for (const std::string& key : {squash(person.name), in_any_order(person.name),
                                           lowercase(person.name.substr(0, person.name.find('@')))})
                look(by_name_, key);
    }
    return found.size() == 1 ? std::optional(*found.begin()) : std::nullopt;
}

std::string squash(std::string_view text) {
    std::string squashed = lowercase(text);
    std::erase_if(squashed, [](unsigned char letter) { return letter < 0x80 && std::isalnum(letter) == 0; });
    return squashed;
}

} // namespace mdriver
