#include "mdriver/grade/decide/lists.hpp"

#include <algorithm>

namespace mdriver {
namespace {

People people_on(const Decisions& lists, const ListReader& read) {
    People people;
    if (const Decision gradebook = setting(lists, What::gradebook); !gradebook.value.empty())
        people = People(read(gradebook).students());
    if (const Decision roster = setting(lists, What::roster); !roster.value.empty())
        people.merge(read(roster).students());
    return people;
}

void add_those_who_left(Decisions lists, const std::vector<HandIn>& hand_ins, const ListReader& read,
                        People& people) {
    std::vector<const HandIn*> orphans;
    orphans.reserve(hand_ins.size());
    for (const HandIn& hand_in : hand_ins)
        orphans.push_back(&hand_in);
    for (lists.pop_back(); !lists.empty(); lists.pop_back()) {
        std::erase_if(orphans, [&](const HandIn* hand_in) {
            const Owners owners = people.owners_of(hand_in->sender);
            return !owners.people.empty() && !owners.has_others;
        });
        if (orphans.empty())
            return;
        const People then = people_on(lists, read);
        for (const HandIn* hand_in : orphans) {
            const Owners owners = then.owners_of(hand_in->sender);
            for (const std::size_t owner : owners.people)
                if (const Student& student = then.all()[owner];
                    !owners.is_groups && people.candidates(student.key()).empty())
                    people.add(student);
        }
    }
}

/// A student whom the latest roster lacks stays in their group. One whom it has is in the group that it says.
void add_earlier_groups(const Decisions& lists, const ListReader& read, Listed& listed) {
    People& people = listed.people;
    std::set<std::string> seen;
    std::set<std::size_t> known;
    for (std::size_t at = lists.size(); at-- > 0;) {
        const Decision& list = lists[at];
        if (list.what != What::roster || !seen.insert(list.value).second)
            continue;
        std::vector<Student> lacking;
        std::map<std::string, Who> groups;
        for (const Student& student : read(list).students()) {
            const auto person = people.find(student.person);
            if (!person)
                continue;
            if (known.insert(*person).second && seen.size() > 1)
                lacking.push_back(student);
            if (seen.size() > 1 && !student.group.empty())
                groups[student.group].push_back(*person);
        }
        if (!lacking.empty())
            people.merge(lacking);
        for (const auto& [name, members] : groups)
            for (const std::size_t person : members.size() <= People::largest_team ? members : Who())
                listed.once_with[person].insert(members.begin(), members.end());
    }
}

} // namespace

Listed listed_people(const Decisions& decisions, const std::vector<HandIn>& hand_ins,
                     const ListReader& read) {
    Decisions lists;
    ranges::copy_if(decisions, std::back_inserter(lists), [](const Decision& decision) {
        return decision.what == What::roster || decision.what == What::gradebook;
    });
    if (lists.empty())
        return {};
    Listed listed{people_on(lists, read)};
    listed.count = listed.people.all().size();
    listed.runs.resize(listed.count);
    if (const Decision gradebook = setting(lists, What::gradebook); !gradebook.value.empty())
        std::fill_n(listed.runs.begin(), read(gradebook).students().size(), gradebook.run);
    if (const Decision roster = setting(lists, What::roster); !roster.value.empty())
        for (const Student& student : read(roster).students())
            if (const auto person = listed.people.find(student.person))
                listed.runs[*person] = std::max(listed.runs[*person], roster.run);
    add_those_who_left(lists, hand_ins, read, listed.people);
    add_earlier_groups(lists, read, listed);
    listed.runs.resize(listed.people.all().size());
    return listed;
}

} // namespace mdriver
