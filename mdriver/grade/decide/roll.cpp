#include "mdriver/grade/decide/roll.hpp"

#include "mdriver/grade/decide/merge.hpp"
#include "mdriver/grade/decide/whose.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

std::string what_to_do_about(Standing standing) {
    if (standing == Standing::error)
        return "run grade again";
    if (standing == Standing::ambiguous || standing == Standing::refused)
        return "grade a folder of this name that holds only the right files, or give a `score` with --adjust";
    return "if the work is there, grade it from a folder of this name; if not, give a `score` of 0 with "
           "--adjust";
}

class RollMaker {
public:
    RollMaker(const ClassList& list, const std::vector<Measured>& measured, const Deadline& deadline)
        : list_(list), hand_ins_(list.record.hand_ins), measured_(measured), deadline_(deadline),
          choices_(choose_hand_ins(list, measured)), takers_(hand_ins_.size()), passers_(hand_ins_.size()) {}

    Roll make(const std::string& starter) {
        Who without_hand_in;
        for (std::size_t person = 0; person < choices_.size(); ++person) {
            const Choice& choice = choices_[person];
            for (const std::size_t hand_in : choice.passed_over)
                passers_[hand_in].push_back(person);
            const Who& owners = choice.hand_in ? list_.owners[*choice.hand_in].people : Who();
            const bool has_own = owners == Who{person} || list_.assigned[person];
            if ((list_.withdrawn.contains(person) && !has_own) ||
                (list_.removed.contains(person) && !choice.hand_in && choice.rivals.empty()))
                continue;
            if (choice.hand_in)
                takers_[*choice.hand_in].push_back(person);
            else
                without_hand_in.push_back(person);
        }
        for (const HandIn& hand_in : hand_ins_)
            taken_.insert(hand_in.sender.student);
        for (std::size_t hand_in = 0; hand_in < hand_ins_.size(); ++hand_in)
            add_rows_of(hand_in);
        for (const std::size_t person : without_hand_in)
            add_absentee(person);
        flag_copies(starter);
        if (timeless_ > 0)
            roll_.warnings.push_back(
                formatted("nothing says when {} came, so no late penalty applies there; a `submitted` "
                          "column in --adjust gives the times",
                          count_of(timeless_, "submission")));
        return std::move(roll_);
    }

private:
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

    /// Works out the score. `against_zero` says why a zero is not safe, if it is not.
    void mark(Row& row, const Adjustment& adjustment, const std::string& against_zero) const {
        Mark& mark = row.mark;
        mark.adjustment = adjustment;
        if (row.hand_in != nullptr)
            mark.lateness = deadline_.judge(*row.hand_in, adjustment);
        Figure score = adjustment.number("score");
        if (score) {
            // The teacher has decided.
        } else if (!mark.points) {
            if (row.hand_in != nullptr)
                row.to_do.push_back(what_to_do_about(row.standing));
        } else if (row.summary && !row.summary->withheld.empty()) {
            row.to_do.push_back(row.summary->withheld + "; read the code, and give a `score` with --adjust");
        } else if (*mark.points == 0 && !against_zero.empty()) {
            row.to_do.push_back(against_zero +
                                "; with --adjust, give them that `submission`, or a `score` of 0");
        } else if (!row.summary && deadline_.is_still_open(adjustment)) {
            row.to_do.push_back(
                formatted("their extension runs until {}; grade again then", adjustment.text("due")));
        } else if (*mark.points > 0 && deadline_.costs() && !mark.lateness.doubt.empty()) {
            row.to_do.push_back(mark.lateness.doubt + "; with --adjust, give the time as `submitted`");
        } else {
            mark.late_penalty = to_cents(deadline_.penalty(*mark.points, mark.lateness.days));
            score = *mark.points - mark.late_penalty;
        }
        if (score && row.summary && !adjustment.number("score"))
            for (const std::string& concern : row.summary->concerns)
                row.to_do.push_back(concern +
                                    "; read the code, and confirm or change the `score` with --adjust");
        if (score)
            mark.score = std::max(0.0, to_cents(*score + adjustment.number("add").value_or(0)));
    }

    /// Whether the `submitted` time was given for an earlier hand-in, which this one has replaced.
    [[nodiscard]] bool is_of_other_hand_in(const Adjustment& adjustment, const HandIn& hand_in,
                                           std::size_t person) const {
        const int given = adjustment.run_of("submitted");
        if (given == 0 || given >= hand_in.run)
            return false;
        const auto was_there = [&](const HandIn& old) {
            return old.standing == Standing::graded && old.run <= given;
        };
        const auto was_replaced = [&](const HandIn& old) {
            return old.file_name == hand_in.file_name && was_there(old);
        };
        return ranges::any_of(list_.record.earlier, was_replaced) ||
               ranges::any_of(choices_[person].passed_over,
                              [&](auto at) { return was_there(hand_ins_[at]); });
    }

    void mark_person(Row& row, std::size_t person, const Adjustment& shared) const {
        const Choice& choice = choices_[person];
        row.person = person;
        row.person_key = list_.person_keys[person];
        row.name = list_.people.all()[person].person.name;
        Adjustment adjustment = shared.with(list_.of_person[person]);
        if (row.hand_in != nullptr && is_of_other_hand_in(adjustment, *row.hand_in, person))
            adjustment.forget("submitted");
        if (row.hand_in != nullptr && row.hand_in->run == list_.record.runs && adjustment.number("score") &&
            adjustment.run_of("score") < row.hand_in->run)
            row.to_do.emplace_back("their `score` was set before this hand-in, and still holds; take it back "
                                   "if the new work should count");
        mark(row, adjustment, choice.against_zero);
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
        Adjustment shared = list_.of_hand_in[hand_in];
        for (const std::size_t person : takers)
            if (const std::string time = list_.of_person[person].text("submitted"); !time.empty())
                shared.apply(
                    {.cells = {{"submitted", time}}, .run = list_.of_person[person].run_of("submitted")});

        const std::size_t first = roll_.rows.size();
        for (const std::size_t person : takers) {
            Row& row = roll_.rows.emplace_back(row_of(hand_in));
            mark_person(row, person, shared);
            Row& main = roll_.rows[first];
            const auto result = [](const Row& of) {
                return std::tuple(of.mark.score, of.mark.adjustment.number("score"),
                                  of.mark.adjustment.number("add"), of.mark.adjustment.text("due"),
                                  of.mark.adjustment.text("comment"), of.to_do);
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
        const Row& main = roll_.rows[first];
        if (const Adjustment& given = main.mark.adjustment;
            deadline_.costs() && hand_ins_[hand_in].receipt.is_marked_late && !main.mark.lateness.is_late &&
            given.text("due").empty() && !given.text("submitted").empty())
            roll_.warnings.push_back(
                formatted("the export marks {} late, but by the adjusted time it is not: {}",
                          quote(main.student), main.mark.lateness.dates));
        timeless_ += deadline_.costs() && main.summary && main.mark.lateness.has_no_time ? 1 : 0;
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
        mark(row, list_.of_hand_in[hand_in], "");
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
        Strings rivals;
        for (const std::size_t hand_in : choices_[person].rivals)
            rivals.push_back(quote(hand_ins_[hand_in].sender.student));
        if (rivals.empty()) {
            row.notes = {"is on the roster, and no submission was found"};
            row.mark.points = 0;
        } else {
            row.standing = Standing::ambiguous;
            row.notes = {formatted("{} differ, and each is theirs or their group's", join(rivals, " and "))};
            if (!list_.of_person[person].number("score"))
                row.to_do = {"with --adjust, name one as their `submission`"};
        }
        mark_person(row, person, {});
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
    const Deadline& deadline_;
    std::vector<Choice> choices_;
    std::vector<Who> takers_, passers_; ///< By hand-in: those whom it counts for, and all who own it.
    std::set<std::string> taken_;
    std::size_t timeless_ = 0;
    Roll roll_;
};

} // namespace

Roll make_roll(const ClassList& list, const std::vector<Measured>& measured, const Deadline& deadline,
               const std::string& starter) {
    return RollMaker(list, measured, deadline).make(starter);
}

} // namespace mdriver
