#include "mdriver/grade/decide/roll.hpp"

#include "mdriver/grade/decide/changes.hpp"
#include "mdriver/grade/decide/mark.hpp"
#include "mdriver/grade/decide/reach.hpp"
#include "mdriver/grade/decide/whose.hpp"
#include "mdriver/grade/journal/merge.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

class RollMaker {
public:
    RollMaker(const ClassList& list, const Measurements& measured, const Terms& terms)
        : list_(list), hand_ins_(list.hand_ins), measured_(measured.latest), terms_(terms),
          deadline_(terms.deadline), marker_(list, measured, terms),
          choices_(choose_hand_ins(list, measured_)), takers_(hand_ins_.size()), passers_(hand_ins_.size()) {}

    Roll make() {
        Who without_hand_in;
        for (std::size_t person = 0; person < choices_.size(); ++person) {
            const Choice& choice = choices_[person];
            for (const std::size_t hand_in : choice.passed_over)
                passers_[hand_in].push_back(person);
            if (choice.hand_in && !is_out(person))
                takers_[*choice.hand_in].push_back(person);
            else if (is_out(person) ? is_listed_again(person) : person < list_.listed.count)
                without_hand_in.push_back(person);
        }
        reach_ = reach_of_decisions(list_, takers_, terms_.told_run);
        roll_.warnings = reach_.warnings;
        for (const HandIn& hand_in : hand_ins_)
            taken_.insert(hand_in.sender.student);
        for (std::size_t hand_in = 0; hand_in < hand_ins_.size(); ++hand_in)
            add_rows_of(hand_in);
        for (const std::size_t person : without_hand_in)
            add_absentee(person);
        flag_split_teams();
        flag_copies(terms_.starter);
        roll_.wanted = marker_.wanted();
        if (timeless_ > 0)
            roll_.warnings.push_back(
                formatted("nothing says when {} came, so no late penalty applies there; a `submitted` "
                          "column in --adjust gives the times",
                          count_of(timeless_, "submission")));
        return std::move(roll_);
    }

private:
    [[nodiscard]] bool is_out(std::size_t person) const {
        const ClassList::Removal& removal = list_.removals[person];
        const Choice& choice = choices_[person];
        return removal.is_dropped ||
               (removal.by && !removal.has_lapsed && !choice.hand_in && choice.rivals.empty());
    }

    [[nodiscard]] bool is_listed_again(std::size_t person) const {
        const ClassList::Removal& removal = list_.removals[person];
        return removal.by && !removal.is_confirmed && list_.listed.runs[person] > removal.by->run;
    }

    [[nodiscard]] std::string question_of_return(std::size_t person, const char* since) const {
        return formatted("they were removed, and {}; --regrade {} keeps them, and --remove takes them out",
                         since, printable(shell_word(list_.sure_name(person))));
    }

    [[nodiscard]] Row row_of(std::size_t at) const {
        const HandIn& hand_in = hand_ins_[at];
        const Person& first = hand_in.sender.members[0];
        Row row{.student = hand_in.sender.student,
                .name = first.name,
                .file_name = hand_in.file_name,
                .hand_in = &hand_in,
                .id = first.platform_id.empty() ? join(first.logins, " ") : first.platform_id,
                .standing = hand_in.standing,
                .summary = measured_[at].summary,
                .is_fresh = measured_[at].is_fresh};
        if (!hand_in.note.empty())
            row.notes.push_back(hand_in.note);
        if (hand_in.standing == Standing::graded && !row.summary) {
            row.standing = Standing::error;
            row.notes.push_back("the grader failed: " + measured_[at].fault);
        }
        if (row.summary)
            row.mark.points = row.summary->points;
        else if (is_nothing(hand_in.standing) && !hand_in.may_be_elsewhere)
            row.mark.points = 0;
        return row;
    }

    /// Whether the `submitted` time was given for an earlier hand-in, which this one has replaced.
    [[nodiscard]] bool is_of_other_hand_in(const Adjustment& adjustment, const HandIn& hand_in,
                                           std::size_t person) const {
        const Decision* time = adjustment.last(What::submitted);
        if (time == nullptr || time->run >= hand_in.run)
            return false;
        const auto was_there = [&](const HandIn& old) {
            return old.standing == Standing::graded && old.run <= time->run;
        };
        const auto was_replaced = [&](const HandIn& old) {
            return old.file_name == hand_in.file_name && was_there(old);
        };
        return ranges::any_of(list_.earlier, was_replaced) ||
               ranges::any_of(choices_[person].passed_over,
                              [&](auto at) { return was_there(hand_ins_[at]); });
    }

    void name_person(Row& row, std::size_t person) const {
        row.person = person;
        row.person_key = list_.person_keys[person];
        row.name = list_.people.all()[person].person.name;
    }

    void mark(Row& row, const Adjustment& adjustment, const std::string& against_zero) {
        constexpr double likely_most = 1.25;
        marker_.mark(row, adjustment, against_zero);
        if (row.mark.score > likely_most * terms_.most_points && adjustment.changed_in > terms_.told_run)
            roll_.warnings.push_back(formatted("{} gets {:g} of {:g}, by {}", quote(row.name),
                                               row.mark.score.value_or(0), terms_.most_points,
                                               adjustment.describe()));
        for (const auto& [old, instead] : adjustment.replaced)
            if (instead.run > terms_.told_run &&
                (old.what != What::submitted || row.hand_in == nullptr || old.run >= row.hand_in->run))
                roll_.replaced.push_back(formatted("{}: {} {} of {}, by {} {} of {}", row.name,
                                                   name_of(old.what), old.value, source_of(old),
                                                   name_of(instead.what), instead.value, source_of(instead)));
    }

    void mark_person(Row& row, std::size_t person) {
        const Choice& choice = choices_[person];
        const ClassList::Removal& removal = list_.removals[person];
        name_person(row, person);
        Adjustment adjustment = reach_.of_person[person];
        if (row.hand_in != nullptr && is_of_other_hand_in(adjustment, *row.hand_in, person))
            adjustment.forget(What::submitted);
        if (removal.has_lapsed)
            row.to_do.push_back(question_of_return(person, "have handed in since"));
        if (person >= list_.listed.count)
            row.to_do.push_back(
                formatted("{} is no longer on the roster; --remove takes them out", row.name));
        mark(row, adjustment,
             choice.against_zero.empty() && !removal.shared.empty() && row.hand_in == nullptr
                 ? formatted("{} may be their work too, and is out until --regrade brings it back",
                             quote(removal.shared))
                 : choice.against_zero);
        if (choice.claimed_by && !row.mark.score && row.mark.points == 0.0)
            row.claimed_by = hand_ins_[*choice.claimed_by].sender.student;
    }

    void add_rows_of(std::size_t hand_in) {
        Who takers = takers_[hand_in];
        if (takers.empty())
            return add_unclaimed(hand_in);
        // The sender's row comes first. It also stands for each member whose result is the same.
        const Person& sender = hand_ins_[hand_in].sender.members[0];
        const Who& owners = list_.owners[hand_in].people;
        std::stable_partition(takers.begin(), takers.end(), [&](std::size_t person) {
            return owners.size() == 1 ? person == owners[0] : list_.people.find(sender) == person;
        });
        const std::size_t first = roll_.rows.size();
        for (const std::size_t person : takers) {
            Row& row = roll_.rows.emplace_back(row_of(hand_in));
            mark_person(row, person);
            Row& main = roll_.rows[first];
            const auto result = [](const Row& of) {
                return std::tuple(of.mark.score, of.mark.set_score, of.mark.adjustment.added(),
                                  of.mark.extension, of.mark.adjustment.comments(), of.to_do, of.hand_in);
            };
            if (result(row) == result(main)) {
                row.is_listed = &row == &main;
                main.members.push_back(row.name);
                if (&row != &main && list_.assigned[person] == hand_in)
                    main.notes.push_back(formatted("an adjustment makes it {}'s too", row.name));
                continue;
            }
            name_apart(row);
            row.file_name = file_name_for(row.student, true);
            row.notes.push_back(formatted("shares the work of {}", quote(main.student)));
            if (row.mark.score != main.mark.score && hand_ins_[hand_in].sender.platform == Platform::canvas)
                roll_.warnings.push_back(
                    formatted("{} and {} share work and not a score. Canvas gives a group one grade "
                              "unless its members are graded individually",
                              quote(main.name), quote(row.name)));
        }
        note_lone_decisions(std::span(roll_.rows).subspan(first));
        const Row& main = roll_.rows[first];
        if (deadline_.costs() && main.hand_in->receipt.is_marked_late && !main.mark.lateness.is_late &&
            main.mark.extension.empty() && main.mark.adjustment.last(What::submitted) != nullptr)
            roll_.warnings.push_back(
                formatted("the export marks {} late, but by the adjusted time it is not: {}",
                          quote(main.student), main.mark.lateness.dates));
        timeless_ += deadline_.costs() && main.summary && main.mark.lateness.has_no_time ? 1 : 0;
    }

    /// Says where a decision is about one of those who share a hand-in, and not about the others.
    void note_lone_decisions(std::span<Row> rows) {
        for (Row& row : rows) {
            std::set<std::string> noted;
            for (const Decision& decision : row.mark.adjustment.all()) {
                const auto is_alike = [&](const Decision& other) {
                    return other.what == decision.what && other.value == decision.value;
                };
                Strings others;
                for (const Row& other : rows)
                    if (ranges::none_of(other.mark.adjustment.all(), is_alike) &&
                        ranges::none_of(other.mark.adjustment.replaced, is_alike,
                                        &Adjustment::Pairs::value_type::first))
                        others.push_back(other.name);
                if (decision.what >= What::reset || decision.what == What::submission || others.empty() ||
                    !noted.insert(source_of(decision)).second)
                    continue;
                row.notes.push_back(formatted("{} is about {} alone, and not about {}", source_of(decision),
                                              row.name, join(others, " or ")));
                if (decision.run > terms_.told_run)
                    roll_.warnings.push_back(formatted("{}; the name {} stands for all who share it",
                                                       row.notes.back(), quote(rows[0].student)));
            }
        }
    }

    void add_unclaimed(std::size_t hand_in) {
        Row& row = roll_.rows.emplace_back(row_of(hand_in));
        const Who& passers = passers_[hand_in];
        const auto instead = passers.empty() ? std::nullopt : choices_[passers[0]].hand_in;
        if (instead && instead != hand_in) {
            row.notes.push_back(formatted("{} counts instead", quote(hand_ins_[*instead].sender.student)));
            row.mark.is_replaced = true;
            return;
        }
        if (instead) {
            row.notes.emplace_back("its sender was removed");
            row.mark.is_replaced = true;
            return;
        }
        mark(row, reach_.of_hand_in[hand_in], "");
        if (!passers.empty())
            return;
        row.notes.emplace_back("matches no single student of the roster");
        row.to_do.push_back(
            hand_ins_[hand_in].sender.is_anonymous && hand_ins_[hand_in].sender.platform == Platform::canvas
                ? "export again once the names are shown, and take this row out with --remove"
                : "with --adjust, give it to its author as their `submission`, or take it out with --remove");
    }

    void add_absentee(std::size_t person) {
        Row& row = roll_.rows.emplace_back();
        if (is_out(person)) {
            name_person(row, person);
            row.notes = {"was removed"};
            row.to_do = {question_of_return(person, "a list that was given since has them")};
            return name_apart(row);
        }
        Strings rivals;
        for (const std::size_t hand_in : choices_[person].rivals)
            rivals.push_back(quote(hand_ins_[hand_in].sender.student));
        if (rivals.empty()) {
            row.notes = {"is on the roster, and no submission was found"};
            row.mark.points = 0;
        } else {
            row.standing = Standing::ambiguous;
            row.notes = {formatted("{} differ, and each is theirs or their group's", join(rivals, " and "))};
            if (reach_.of_person[person].last(What::score) == nullptr)
                row.to_do = {"with --adjust, name one as their `submission`"};
        }
        mark_person(row, person);
        name_apart(row);
    }

    /// Names a row after its person, since it has no hand-in of its own.
    void name_apart(Row& row) {
        row.student = row.name;
        row.id = row.person_key;
        if (taken_.contains(row.student) && row.person_key != row.name)
            row.student += " (" + row.person_key + ")";
        while (!taken_.insert(row.student).second)
            row.student += "+";
    }

    /// Each member's own hand-in counts for them, which may not be what a team meant.
    void flag_split_teams() {
        std::map<std::size_t, std::size_t> row_of_person;
        for (std::size_t at = 0; at < roll_.rows.size(); ++at)
            if (const Row& row = roll_.rows[at]; row.person && row.hand_in != nullptr && row.mark.score)
                row_of_person[row.person.value_or(0)] = at;
        const auto earned = [](const Row& row) {
            return row.mark.points.value_or(0) - row.mark.late_penalty;
        };
        for (const auto& [person, at] : row_of_person) {
            const Who group = list_.people.group_of(person);
            const Row& row = roll_.rows[at];
            const auto better = ranges::find_if(group, [&](std::size_t member) {
                const auto other = row_of_person.find(member);
                return other != row_of_person.end() &&
                       roll_.rows[other->second].hand_in->file_name != row.hand_in->file_name &&
                       earned(roll_.rows[other->second]) > earned(row);
            });
            if (better != group.end() && group.size() <= People::largest_team && !list_.assigned[person] &&
                !row.mark.set_score)
                ask(roll_.rows, at,
                    formatted("their group also sent {}, which earns more; with --adjust, name the "
                              "`submission` that counts for them",
                              quote(roll_.rows[row_of_person[*better]].hand_in->sender.student)));
        }
    }

    void flag_copies(const std::string& starter) {
        constexpr std::size_t most_named = 5;
        std::map<std::string, std::vector<Row*>> alike;
        const HandIn* last = nullptr;
        for (Row& row : roll_.rows) {
            const bool is_first = row.hand_in != nullptr && std::exchange(last, row.hand_in) != row.hand_in;
            if (is_first && !row.hand_in->likeness.empty() && (row.person || row.mark.score))
                alike[row.hand_in->likeness].push_back(&row);
        }
        const auto group_of = [&](const Row& row) {
            return row.person ? list_.people.group_of(*row.person) : Who();
        };
        for (const auto& [likeness, rows] : alike) {
            for (Row* row : rows) {
                const Who group = group_of(*row);
                const bool is_team = !group.empty() && group.size() <= People::largest_team;
                for (const Row* other : rows)
                    if (row->same_as.size() < most_named && other != row &&
                        !(is_team && group_of(*other) == group))
                        row->same_as.push_back(other->student);
                if (likeness == starter)
                    row->same_as = {"the starter"};
                const bool has_more = row->same_as.size() == most_named && rows.size() > most_named + 1;
                if (!row->same_as.empty())
                    row->to_do.push_back(
                        formatted("look at the code, which apart from comments and spacing is that of {}{}",
                                  join(row->same_as, ", "), has_more ? " and more" : ""));
            }
        }
    }

    const ClassList& list_;
    const std::vector<HandIn>& hand_ins_;
    const std::vector<Measured>& measured_;
    const Terms& terms_;
    const Deadline& deadline_;
    Marker marker_;
    Reach reach_;
    std::vector<Choice> choices_;
    std::vector<Who> takers_, passers_; ///< By hand-in: those whom it counts for, and all who own it.
    std::set<std::string> taken_;
    std::size_t timeless_ = 0;
    Roll roll_;
};

} // namespace

Roll make_roll(const ClassList& list, const Measurements& measured, const Terms& terms) {
    return RollMaker(list, measured, terms).make();
}

} // namespace mdriver
