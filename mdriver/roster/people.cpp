#include "mdriver/roster/people.hpp"

#include "mdriver/roster/names.hpp"

#include <algorithm>

namespace mdriver {
namespace {

Who look_up(const std::map<std::string, std::set<std::size_t>>& index, const std::string& key) {
    const auto found = index.find(key);
    return key.empty() || found == index.end() ? Who() : Who(found->second.begin(), found->second.end());
}

Who united(Who some, const Who& more) {
    append(some, more);
    ranges::sort(some);
    some.erase(std::unique(some.begin(), some.end()), some.end());
    return some;
}

std::optional<std::size_t> only(const Who& people) {
    return people.size() == 1 ? std::optional(people[0]) : std::nullopt;
}

std::string mailbox_of(const std::string& login) {
    return lowercase(login.substr(0, login.find('@')));
}

/// jdoe@cs.example.edu may be jdoe@example.edu, but jdoe@example.com could be anybody.
bool could_have_address(const Person& person, const std::string& address) {
    const auto domain_of = [](const std::string& login) {
        return "." + lowercase(login.substr(login.find('@') + 1));
    };
    const std::string domain = domain_of(address);
    Strings addresses = person.logins;
    std::erase_if(addresses, [](const std::string& login) { return !contains(login, "@"); });
    return addresses.empty() || ranges::any_of(addresses, [&](const std::string& own) {
               return domain.ends_with(domain_of(own)) || domain_of(own).ends_with(domain);
           });
}

} // namespace

People::People(const std::vector<Student>& students) {
    for (const Student& student : students)
        add(student);
}

void People::add(const Student& student) {
    students_.push_back(student);
    enter(students_.size() - 1);
}

void People::enter(std::size_t person) {
    const Student& student = students_[person];
    by_id_[student.person.platform_id].insert(person);
    if (student.id_platform != Platform::folder && id_platform_ == Platform::folder)
        id_platform_ = student.id_platform;
    for (const std::string& login : student.person.logins) {
        by_login_[lowercase(login)].insert(person);
        by_mailbox_[mailbox_of(login)].insert(person);
    }
    for (const std::string& spelling : spellings_of(student.person.name))
        by_name_[spelling].insert(person);
    by_group_[squash(student.group)].insert(person);
    by_group_label_[squash(student.group_label)].insert(person);
}

void People::merge(const std::vector<Student>& others) {
    const People before = *this;
    const People theirs(others);
    for (const Student& other : others) {
        Person sought = other.person;
        // A name that the other list has twice cannot tell us who is meant.
        if (theirs.with_name(sought.name).size() > 1)
            sought.name.clear();
        auto known = before.with_id(other.person.platform_id, other.id_platform);
        known = known ? known : before.find(sought);
        // A roster of the teacher's own may have the platform's ids.
        if (const auto numbered = only(look_up(before.by_id_, other.identifier));
            !known && numbered && have_same_letters(students_[*numbered].person.name, other.person.name))
            known = numbered;
        if (!known) {
            add(other);
            continue;
        }
        Student& student = students_[*known];
        // A gradebook of logins alone has no name to show.
        if (is_one_of(student.person.name, student.person.logins) &&
            !is_one_of(other.person.name, other.person.logins))
            student.person.name = other.person.name;
        if (student.person.logins.empty() && student.person.platform_id.empty())
            student.person.logins = {student.person.name};
        append(student.person.logins, other.person.logins);
        if (student.group.empty())
            student.group = other.group;
        enter(*known);
    }
}

Who People::with_login(const std::string& login) const {
    Who found = look_up(by_login_, lowercase(login));
    if (!found.empty())
        return found;
    found = look_up(by_mailbox_, mailbox_of(login));
    if (contains(login, "@"))
        std::erase_if(
            found, [&](std::size_t person) { return !could_have_address(students_[person].person, login); });
    return found;
}

Who People::with_name(const std::string& name) const {
    return united(look_up(by_name_, squash(name)), look_up(by_name_, in_any_order(name)));
}

Who People::in_group_named(const std::string& name) const {
    return look_up(by_group_, squash(name));
}

std::optional<std::size_t> People::with_id(const std::string& id, Platform platform) const {
    const auto person = only(look_up(by_id_, id));
    return person && students_[*person].id_platform == platform ? person : std::nullopt;
}

Who People::group_of(std::size_t person) const {
    return in_group_named(students_[person].group);
}

Who People::candidates(const std::string& text) const {
    const Who found = united(with_login(text), look_up(by_id_, text));
    return found.empty() ? with_name(text) : found;
}

std::optional<std::size_t> People::find(const std::string& text) const {
    return only(candidates(text));
}

std::optional<std::size_t> People::find(const Person& person) const {
    const Who named = with_name(person.name);
    for (const std::string& login : person.logins) {
        if (const auto found = only(with_login(login))) {
            // A mistyped student number may be someone else's.
            const bool is_doubted = parse_count(login) && !named.empty() && ranges::count(named, *found) == 0;
            return is_doubted ? std::nullopt : found;
        }
    }
    return only(named);
}

Owners People::owners_of(const Sender& sender) const {
    const Person& first = sender.members[0];
    if (sender.is_anonymous)
        return {};
    if (sender.platform == Platform::canvas)
        return owners_on_canvas(first);
    if (sender.platform == Platform::moodle)
        return owners_on_moodle(first);
    // The names in a Sakai assignment's own sheet are less sure than its group's title.
    if (const Who group = in_group_named(sender.student); sender.platform == Platform::sakai &&
                                                          group.size() == sender.members.size() &&
                                                          students_[group[0]].person.logins.empty())
        return {group, true};
    if (sender.members.size() == 1)
        return owners_by_label(first);
    Owners owners;
    for (const Person& member : sender.members) {
        if (const auto person = find(member))
            owners.people = united(owners.people, {*person});
        else
            owners.has_others = true;
    }
    return owners;
}

// A group's file has the group's name, and the id of just one member.
Owners People::owners_on_canvas(const Person& label) const {
    const auto person = with_id(label.platform_id, Platform::canvas);
    if (!person && id_platform_ != Platform::canvas) {
        // A roster of the teacher's own may have Canvas's ids without saying so.
        for (const std::size_t numbered : look_up(by_login_, label.platform_id))
            if (const Person& listed = students_[numbered].person;
                have_same_letters(listed.name, label.name) || listed.name == label.platform_id)
                return {{numbered}};
        return owners_by_label(label);
    }
    const Who group = in_group_named(label.name);
    if (!person)
        return {group, true}; // Another id is another student, whatever the name.
    if (have_same_letters(students_[*person].person.name, label.name))
        return {{*person}};
    if (!group.empty())
        return {united(group, {*person}), true};
    return {{*person}, true, students_[*person].group.empty()};
}

// The number is a group's or a participant's, and the two can be equal. So it counts only beside the name.
Owners People::owners_on_moodle(const Person& label) const {
    if (const Who group = united(in_group_named(label.name), look_up(by_group_label_, squash(label.name)));
        !group.empty())
        return {group, true};
    const std::string name = squash(label.name);
    const auto person = id_platform_ == Platform::moodle ? with_id(label.platform_id, Platform::moodle)
                                                         : only(look_up(by_login_, label.platform_id));
    if (person) {
        const Student& student = students_[*person];
        // Older releases put the group's name and a dash in front.
        const std::string last_part = label.name.substr(label.name.find('-') + 1);
        const std::string own = squash(student.person.name);
        if (have_same_letters(own, name) || have_same_letters(own, last_part) ||
            (contains(label.name, "-") && name.ends_with(own)) ||
            name + label.platform_id == squash(student.identifier))
            return {{*person}};
    }
    const auto named = only(with_name(label.name));
    return {named ? Who{*named} : Who()};
}

Owners People::owners_by_label(const Person& label) const {
    const bool is_bare = label.logins == Strings{label.name};
    if (const auto person = is_bare ? find(label.name) : find(label))
        return {{*person}};
    // Some Brightspace sites put the login before the name.
    const std::size_t blank = label.name.find(' ');
    if (const auto by_login = only(with_login(label.name.substr(0, blank)));
        blank != not_found && by_login &&
        have_same_letters(students_[*by_login].person.name, label.name.substr(blank)))
        return {{*by_login}};
    return {in_group_named(label.name), true};
}

} // namespace mdriver
