#include "mdriver/grade/decide/class_list.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_named(const HandIn& hand_in, const std::string& name) {
    return name == hand_in.sender.student || name == hand_in.file_name;
}

} // namespace

ClassList::ClassList(Listed lists, HandIns all, Decisions in_force, const Strings& absentees)
    : decisions(std::move(in_force)), listed(std::move(lists)), has_roster(!people.all().empty()),
      hand_ins(std::move(all.latest)), earlier(std::move(all.earlier)), last_export(all.last_export) {
    if (has_roster) {
        for (const Student& student : people.all())
            person_keys.push_back(student.key());
        for (const HandIn& hand_in : hand_ins)
            owners.push_back(people.owners_of(hand_in.sender));
    } else {
        list_senders(absentees);
    }
    index_hand_ins();
    apply_removals();
    for (const Decision& decision : decisions) {
        if (decision.what != What::regrade)
            continue;
        const Target target = target_of(decision.about);
        const auto apply = [&](HandIn& hand_in) {
            const bool is_meant = target.hand_in ? hand_in.file_name == hand_ins[*target.hand_in].file_name
                                                 : decision.about.empty();
            hand_in.regraded = is_meant && hand_in.run <= decision.run ? decision.run : hand_in.regraded;
        };
        ranges::for_each(hand_ins, apply);
        ranges::for_each(earlier, apply);
    }
}

void ClassList::list_senders(const Strings& absentees) {
    std::map<std::string, std::size_t> by_key;
    for (const HandIn& hand_in : hand_ins) {
        Owners& own = owners.emplace_back();
        for (const Person& member : hand_in.sender.members) {
            const std::string key = Sender{"", hand_in.sender.platform, {member}}.key();
            const auto [known, is_new] = by_key.emplace(key, people.all().size());
            if (is_new) {
                listed.people.add({member});
                person_keys.push_back(key);
            }
            own.people.push_back(known->second);
        }
    }
    for (const std::string& name : absentees) {
        if (people.candidates(name).empty()) {
            listed.people.add({{name}});
            person_keys.push_back(name);
        }
    }
    listed.count = people.all().size();
    listed.runs.resize(listed.count);
}

void ClassList::index_hand_ins() {
    hand_ins_by_name_.clear();
    for (std::size_t at = 0; at < hand_ins.size(); ++at) {
        hand_ins_by_name_[hand_ins[at].sender.student] = at;
        hand_ins_by_name_.emplace(hand_ins[at].file_name, at);
    }
    std::vector<Decisions> of_person(people.all().size());
    for (const Decision& decision : decisions)
        if (decision.what == What::submission || decision.what == What::reset)
            if (const auto person = person_named(decision.about))
                of_person[*person].push_back(decision);
    assigned.clear();
    assigned_in.clear();
    for (const Decisions& said : of_person) {
        const Adjustment adjustment(said);
        const Decision* given = adjustment.last(What::submission);
        assigned.push_back(given != nullptr ? hand_in_named(given->value) : std::nullopt);
        assigned_in.push_back(given != nullptr ? given->run : 0);
    }
}

void ClassList::apply_removals() {
    Decisions standing;
    for (const Decision& decision : decisions) {
        if (is_removal(decision) && decision.value.empty())
            std::erase_if(standing, [&](const Decision& old) { return old.about == decision.about; });
        else if (is_removal(decision))
            standing.push_back(decision);
    }
    removals.resize(people.all().size());
    std::vector<bool> is_out(hand_ins.size());
    for (const Decision& decision : standing)
        note_removal(decision, is_out);

    // A hand-in stays while it may be the work of anyone who is still there.
    const auto is_dropped = [&](std::size_t person) { return removals[person].is_dropped; };
    for (std::size_t at = 0; at < hand_ins.size(); ++at)
        if (!owners[at].people.empty() && ranges::all_of(owners[at].people, is_dropped))
            is_out[at] = is_out[at] || ranges::all_of(sharers_of(at), is_dropped);
    std::vector<HandIn> all = std::exchange(hand_ins, {});
    const std::vector<Owners> all_owners = std::exchange(owners, {});
    for (std::size_t at = 0; at < all.size(); ++at) {
        if (is_out[at])
            owners_of_removed_[all[at].sender.student] = all_owners[at].people;
        else
            owners.push_back(all_owners[at]);
        (is_out[at] ? removed : hand_ins).push_back(std::move(all[at]));
    }
    index_hand_ins();
}

void ClassList::note_removal(const Decision& decision, std::vector<bool>& is_out) {
    const auto hand_in = decision.what == What::removed ? hand_in_named(decision.about) : std::nullopt;
    const auto dropped = decision.what == What::dropped ? person_named(decision.about) : std::nullopt;
    bool has_lapsed = hand_in && hand_ins[*hand_in].run > decision.run;
    for (std::size_t at = 0; at < hand_ins.size() && dropped; ++at)
        has_lapsed |=
            hand_ins[at].run > decision.run && !owners[at].is_groups && owners[at].people == Who{*dropped};
    std::optional<std::size_t> person = dropped;
    if (hand_in) {
        is_out[*hand_in] = !has_lapsed;
        if (const Owners& own = owners[*hand_in]; own.people.size() == 1 && !own.is_groups)
            person = own.people[0];
        for (const std::size_t sharer : has_lapsed ? Who() : sharers_of(*hand_in))
            if (sharer != person)
                removals[sharer].shared = decision.about;
    }
    if (!person)
        return;
    Removal& removal = removals[*person];
    removal.is_confirmed = removal.by.has_value();
    removal.by = decision;
    removal.is_dropped |= dropped && !has_lapsed;
    removal.has_lapsed = has_lapsed && !removal.is_dropped;
}

/// All who may have had a part in it.
Who ClassList::sharers_of(std::size_t hand_in) const {
    std::set<std::size_t> sharers;
    const auto add = [&](const Who& more) { sharers.insert(more.begin(), more.end()); };
    add(owners[hand_in].people);
    for (const std::size_t owner : owners[hand_in].people)
        if (const Who group = people.group_of(owner); group.size() <= People::largest_team)
            add(group);
    for (const std::string& name : hand_ins[hand_in].named)
        if (const auto person = people.find(name))
            sharers.insert(*person);
    for (std::size_t person = 0; person < assigned.size(); ++person)
        if (assigned[person] == hand_in)
            sharers.insert(person);
    return {sharers.begin(), sharers.end()};
}

bool ClassList::may_share(std::size_t person, std::size_t hand_in) const {
    return ranges::count(sharers_of(hand_in), person) > 0;
}

std::optional<std::size_t> ClassList::hand_in_named(const std::string& name) const {
    return !name.empty() && hand_ins_by_name_.contains(name) ? std::optional(hand_ins_by_name_.at(name))
                                                             : std::nullopt;
}

std::optional<std::size_t> ClassList::person_named(const std::string& name) const {
    if (const auto person = people.find(name))
        return person;
    if (const auto gone = owners_of_removed_.find(name);
        gone != owners_of_removed_.end() && gone->second.size() == 1)
        return gone->second[0];
    const auto hand_in = hand_in_named(name);
    return hand_in && owners[*hand_in].people.size() == 1 && !owners[*hand_in].is_groups
               ? std::optional(owners[*hand_in].people[0])
               : std::nullopt;
}

ClassList::Target ClassList::target_of(const std::string& name) const {
    Target target{.hand_in = hand_in_named(name)};
    if (const auto person = person_named(name)) {
        target.people = {*person};
        if (target.hand_in && ranges::count(owners[*target.hand_in].people, *person) == 0)
            target.hand_in.reset(); // It is someone else's, and has this name by chance.
    } else if (!target.hand_in || owners[*target.hand_in].is_groups) {
        target.people = people.in_group_named(name);
        target.is_group = true;
    }
    return target;
}

std::string ClassList::sure_name(std::size_t person) const {
    const Person& known = people.all()[person].person;
    Strings names = known.logins;
    append(names, {known.platform_id, known.name});
    if (people.find(names[0]) == person)
        return names[0];
    for (std::size_t at = 0; at < hand_ins.size(); ++at)
        if (owners[at].people == Who{person})
            names.push_back(hand_ins[at].sender.student);
    const auto sure = ranges::find_if(names, [&](const auto& name) { return person_named(name) == person; });
    return sure != names.end() ? *sure : known.name;
}

std::string ClassList::meaning_of(const std::string& name) const {
    const Target target = target_of(name);
    const Who reached = target.hand_in ? sharers_of(*target.hand_in) : target.people;
    std::string meaning = reached.empty() ? "named " + name : "people";
    for (const std::size_t person : reached)
        meaning += formatted(" {}", person);
    return meaning;
}

void ClassList::require_known(const std::vector<AdjustmentRow>& rows, const Decisions& is_new) const {
    std::set<std::size_t> new_lines;
    for (const Decision& decision : is_new)
        if (!decision.value.empty())
            new_lines.insert(decision.line);
    std::map<std::string, const AdjustmentRow*> seen;
    for (const AdjustmentRow& row : rows) {
        const auto refuse = [&](const std::string& cause) { throw InputError(row.file, row.line, cause); };
        const auto cell = [&](const char* column) {
            return row.cells.contains(column) ? row.cells.at(column) : "";
        };
        const Target target = target_of(row.student);
        // Each member of a group may have sent a hand-in, and each hand-in may have its row.
        const std::string who =
            target.hand_in && target.people.size() == 1 && sharers_of(*target.hand_in).size() > 1
                ? "named " + row.student
                : meaning_of(row.student);
        if (const AdjustmentRow* first = seen.emplace(who, &row).first->second;
            first->cells != row.cells && (new_lines.contains(row.line) || new_lines.contains(first->line)))
            refuse(formatted("line {} is about {} too; give each student one row", first->line,
                             quote(row.student)));
        if (!new_lines.contains(row.line))
            continue;
        if (const Who candidates = people.candidates(row.student);
            !target.is_known() && candidates.size() > 1)
            refuse(formatted("{} could be any of {} students; give a login or an id", quote(row.student),
                             candidates.size()));
        // Without a roster, a student with an extension is unknown until they hand in.
        if (!target.is_known() && (has_roster || cell("due").empty())) {
            Strings names;
            for (const Student& student : people.all()) {
                names.push_back(student.person.name);
                append(names, student.person.logins);
            }
            refuse(formatted("{} is no student of this class{}", quote(row.student),
                             suggestion(row.student, names)));
        }
        if (const std::string hand_in = cell("submission"); !hand_in.empty() && !hand_in_named(hand_in))
            refuse(formatted("there is no submission {}; the first column of grades.csv names them",
                             quote(hand_in)));
        else if (!hand_in.empty() && !person_named(row.student))
            refuse(formatted("{} is not one person, and only a person can be given a submission",
                             quote(row.student)));
    }
}

Decision ClassList::removal_of(const std::string& name) const {
    const auto person = person_named(name);
    const auto hand_in = hand_in_named(name);
    if (hand_in && (!person || sharers_of(*hand_in) == Who{*person}))
        return {What::removed, hand_ins[*hand_in].sender.student, "yes"};
    if (person && removals[*person].by && !hand_in &&
        (removals[*person].is_dropped || owners_of_removed_.contains(name)))
        return {removals[*person].by->what, removals[*person].by->about, "yes"};
    if (person)
        return {What::dropped, sure_name(*person), "yes"};
    const auto gone = ranges::find_if(removed, [&](const HandIn& each) { return is_named(each, name); });
    if (gone != removed.end())
        return {What::removed, gone->sender.student, "yes"};
    if (ranges::any_of(decisions, [&](const Decision& old) { return is_removal(old) && old.about == name; }))
        return {What::dropped, name, "yes"}; // They have left the roster since.
    throw InputError(formatted("--remove: {} names no single student or submission", quote(name)));
}

Decisions ClassList::return_of(const std::string& name) const {
    const auto person = person_named(name);
    std::map<std::string, Decision> standing;
    for (const Decision& old : decisions) {
        const auto gone = owners_of_removed_.find(old.about);
        const bool reaches =
            is_removal(old) &&
            (old.about == name || (person && person_named(old.about) == person) ||
             (person && gone != owners_of_removed_.end() && ranges::count(gone->second, *person) > 0));
        if (reaches)
            standing[old.about] = old;
    }
    Decisions returns;
    for (const auto& [about, old] : standing)
        if (!old.value.empty())
            returns.push_back({old.what, about});
    return returns;
}

} // namespace mdriver
