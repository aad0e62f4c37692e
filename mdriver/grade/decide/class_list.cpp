#include "mdriver/grade/decide/class_list.hpp"

#include "mdriver/support/errors.hpp"

namespace mdriver {

ClassList::ClassList(People roster, const ClassRecord& class_record)
    : record(class_record), people(std::move(roster)), has_roster(!people.all().empty()),
      of_hand_in(record.hand_ins.size()) {
    for (std::size_t at = 0; at < record.hand_ins.size(); ++at) {
        hand_ins_by_name_[record.hand_ins[at].sender.student] = at;
        hand_ins_by_name_.emplace(record.hand_ins[at].file_name, at);
    }
    if (has_roster) {
        for (const Student& student : people.all())
            person_keys.push_back(student.key());
        for (const HandIn& hand_in : record.hand_ins)
            owners.push_back(people.owners_of(hand_in.sender));
        for (const HandIn& hand_in : record.removed)
            for (const std::size_t person : people.owners_of(hand_in.sender).people)
                (hand_in.contents.empty() ? withdrawn : removed).insert(person);
    } else {
        list_senders();
    }
    apply_adjustments();
}

void ClassList::list_senders() {
    std::map<std::string, std::size_t> by_key;
    for (const HandIn& hand_in : record.hand_ins) {
        Owners& own = owners.emplace_back();
        for (const Person& member : hand_in.sender.members) {
            const std::string key = Sender{"", hand_in.sender.platform, {member}}.key();
            const auto [known, is_new] = by_key.emplace(key, people.all().size());
            if (is_new) {
                people.add({member});
                person_keys.push_back(key);
            }
            own.people.push_back(known->second);
        }
    }
    for (const std::string& name : record.absentees) {
        if (people.candidates(name).empty()) {
            people.add({{name}});
            person_keys.push_back(name);
        }
    }
}

void ClassList::apply_adjustments() {
    of_person.resize(people.all().size());
    for (const AdjustmentRow& row : record.adjustments) {
        const auto is_named = [&](const HandIn& hand_in) { return hand_in.sender.student == row.student; };
        if (const auto target = target_of(row.student))
            (target->is_person ? of_person : of_hand_in)[target->at].apply(row);
        else if (ranges::none_of(record.removed, is_named))
            warnings.push_back(formatted("{}:{}: {} names no single student, so its adjustment waits",
                                         row.file, row.line, quote(row.student)));
    }
    for (const Adjustment& adjustment : of_person)
        assigned.push_back(hand_in_named(adjustment.text("submission")));
}

std::optional<std::size_t> ClassList::hand_in_named(const std::string& name) const {
    return !name.empty() && hand_ins_by_name_.contains(name) ? std::optional(hand_ins_by_name_.at(name))
                                                             : std::nullopt;
}

std::optional<ClassList::Target> ClassList::target_of(const std::string& name) const {
    if (const auto person = people.find(name))
        return Target{true, *person};
    const auto hand_in = hand_in_named(name);
    if (!hand_in)
        return std::nullopt;
    // What is said of one person's hand-in holds for their next hand-in too.
    const Owners& own = owners[*hand_in];
    return own.people.size() == 1 && !own.is_groups ? Target{true, own.people[0]} : Target{false, *hand_in};
}

void ClassList::require_known(const std::vector<AdjustmentRow>& rows) const {
    std::map<Target, const AdjustmentRow*> seen;
    for (const AdjustmentRow& row : rows) {
        const auto refuse = [&](const std::string& cause) { throw InputError(row.file, row.line, cause); };
        Adjustment said;
        said.apply(row);
        const auto target = target_of(row.student);
        const Who candidates = people.candidates(row.student);
        if (!target && candidates.size() > 1)
            refuse(formatted("{} could be any of {} students; give a login or an id", quote(row.student),
                             candidates.size()));
        // Without a roster, a student with an extension is unknown until they hand in.
        if (!target && (has_roster || said.text("due").empty())) {
            Strings names;
            for (const Student& student : people.all()) {
                names.push_back(student.person.name);
                append(names, student.person.logins);
            }
            refuse(formatted("{} is no student of this class{}", quote(row.student),
                             suggestion(row.student, names)));
        }
        if (const std::string hand_in = said.text("submission"); !hand_in.empty() && !hand_in_named(hand_in))
            refuse(formatted("there is no submission {}; the first column of grades.csv names them",
                             quote(hand_in)));
        else if (!hand_in.empty() && target && !target->is_person)
            refuse(formatted("{} is a submission, and only a person can be given one", quote(row.student)));
        if (const AdjustmentRow* first = target ? seen.emplace(*target, &row).first->second : &row;
            first->cells != row.cells)
            refuse(formatted("line {} is about {} too; give each student one row", first->line,
                             quote(row.student)));
    }
}

} // namespace mdriver
