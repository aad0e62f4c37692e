#include "mdriver/grade/decide/whose.hpp"

#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// Positions among the hand-ins.
using Places = std::vector<std::size_t>;

class Chooser {
public:
    Chooser(const ClassList& list, const std::vector<Measured>& measured)
        : list_(list), hand_ins_(list.hand_ins), measured_(measured), owners_(list.owners),
          own_(list.people.all().size()), of_group_(own_.size()), claims_(own_.size()),
          once_named_(own_.size()) {
        for (std::size_t hand_in = 0; hand_in < hand_ins_.size(); ++hand_in) {
            read_claims(hand_in);
            for (const std::size_t person : owners_[hand_in].people) {
                (owners_[hand_in].is_groups ? of_group_ : own_)[person].push_back(hand_in);
                owned_contents_.insert(hand_ins_[hand_in].contents);
            }
        }
        for (std::size_t hand_in = 0; hand_in < hand_ins_.size(); ++hand_in)
            if (could_score(hand_in))
                note_if_open(hand_in);
    }

    [[nodiscard]] Choice choose(std::size_t person) const {
        if (is_still_assigned(person))
            return {.hand_in = list_.assigned[person], .passed_over = own_[person]};
        const Who group = list_.people.group_of(person);
        Places shared = of_group_[person];
        Places of_others;
        Places& of_members = group.size() <= People::largest_team ? shared : of_others;
        for (const std::size_t member : group)
            if (member != person)
                for (const Places& hand_ins : {own_[member], of_group_[member]})
                    append(of_members, hand_ins);
        if (const auto once = list_.listed.once_with.find(person); once != list_.listed.once_with.end())
            for (const std::size_t member : once->second)
                if (member != person && ranges::count(group, member) == 0)
                    append(of_others, own_[member]);
        Choice choice = latest_of(own_[person]);
        if (const Choice named = latest_of(of_group_[person]);
            choice.hand_in && has_work(named.hand_in) &&
            hand_ins_[*named.hand_in].run > hand_ins_[*choice.hand_in].run)
            choice = named;
        if (choice.rivals.empty() && !has_work(choice.hand_in) &&
            (!choice.hand_in || ranges::any_of(shared, [&](auto hand_in) { return has_work(hand_in); })))
            choice = latest_of(shared);
        choice.passed_over = own_[person];
        append(choice.passed_over, of_group_[person]);
        // If the group's own hand-in was chosen, its earlier ones are no reason to hold back a zero.
        if (!choice.hand_in || ranges::count(shared, *choice.hand_in) == 0 ||
            owners_[*choice.hand_in].people.size() < 2)
            append(of_others, shared);
        doubt_zero(person, of_others, choice);
        return choice;
    }

private:
    [[nodiscard]] bool has_work(std::optional<std::size_t> hand_in) const {
        return hand_in && !is_nothing(hand_ins_[*hand_in].standing);
    }

    [[nodiscard]] bool could_score(std::size_t hand_in) const {
        if (!has_work(hand_in))
            return hand_ins_[hand_in].may_be_elsewhere;
        const std::optional<Summary>& summary = measured_[hand_in].summary;
        return !summary || summary->points > 0;
    }

    [[nodiscard]] std::optional<std::size_t> first_that_scores(const Places& hand_ins,
                                                               std::optional<std::size_t> except = {}) const {
        for (const std::size_t hand_in : hand_ins)
            if (hand_in != except && could_score(hand_in))
                return hand_in;
        return std::nullopt;
    }

    [[nodiscard]] std::string label(std::size_t hand_in) const {
        return quote(hand_ins_[hand_in].sender.student);
    }

    /// The teacher's choice covers later versions too, unless the person left the team or sent their own.
    [[nodiscard]] bool is_still_assigned(std::size_t person) const {
        const std::optional<std::size_t> hand_in = list_.assigned[person];
        if (!hand_in)
            return false;
        const int given = list_.assigned_in[person];
        const auto is_newer = [&](std::size_t own) {
            return own != hand_in && hand_ins_[own].run > given && has_work(own);
        };
        const bool has_left = hand_ins_[*hand_in].run > given &&
                              ranges::count(claims_[person], *hand_in) == 0 &&
                              ranges::count(once_named_[person], *hand_in) > 0;
        return !has_left && ranges::none_of(own_[person], is_newer);
    }

    void read_claims(std::size_t hand_in) {
        const Sender& sender = hand_ins_[hand_in].sender;
        const std::optional<Summary>& summary = measured_[hand_in].summary;
        const Strings team = summary && summary->team.size() == 5 ? summary->team : Strings(5);
        Strings names(team.begin() + 1, team.end());
        if (contains(sender.student, "+"))
            append(names, split(sender.student, '+'));
        std::set<std::size_t> named;
        for (const std::string& name : names)
            for (const std::size_t person : list_.people.candidates(std::string(trim(name))))
                named.insert(person);
        for (const std::string& name : hand_ins_[hand_in].named)
            for (const std::size_t person : list_.people.candidates(name))
                once_named_[person].push_back(hand_in);
        Owners& owners = owners_[hand_in];
        // A stock hand-in names its authors only in its source. Trust that if the roster has them as a group.
        if (sender.platform == Platform::handin && owners.people.empty() && named.size() > 1 &&
            list_.people.group_of(*named.begin()) == Who(named.begin(), named.end()))
            owners = {{named.begin(), named.end()}, true};
        for (const std::size_t person : owners.people)
            named.erase(person);
        for (const std::size_t person : named)
            claims_[person].push_back(hand_in);
        const bool has_two = !trim(team[3] + team[4]).empty();
        has_teams_ |= has_two;
        if (has_two && named.empty() && owners.people.size() == 1 &&
            list_.people.group_of(owners.people[0]).empty())
            owners.has_others = true;
    }

    /// Notes a hand-in whose authors are not all known. It could be from anyone who seems to have sent none.
    void note_if_open(std::size_t hand_in) {
        const Owners& owners = owners_[hand_in];
        const bool is_unveiled =
            hand_ins_[hand_in].sender.is_anonymous && owned_contents_.contains(hand_ins_[hand_in].contents);
        if (is_unveiled || ranges::count(list_.assigned, std::optional(hand_in)) > 0)
            return;
        if (owners.people.empty())
            unowned_.push_back(hand_in);
        else if (owners.has_others || (has_teams_ && !measured_[hand_in].summary))
            with_unknown_members_.push_back(hand_in);
    }

    [[nodiscard]] Choice latest_of(Places hand_ins) const {
        if (hand_ins.empty())
            return {};
        ranges::sort(hand_ins);
        hand_ins.erase(std::unique(hand_ins.begin(), hand_ins.end()), hand_ins.end());
        const auto rank = [&](std::size_t at) { return std::pair(has_work(at), hand_ins_[at].run); };
        const std::size_t first = *ranges::max_element(hand_ins, {}, rank);
        std::erase_if(hand_ins, [&](std::size_t hand_in) { return rank(hand_in) != rank(first); });
        if (!has_work(first))
            return {first_that_scores(hand_ins).value_or(first)};
        const bool agree = ranges::all_of(
            hand_ins, [&](auto hand_in) { return hand_ins_[hand_in].contents == hand_ins_[first].contents; });
        return agree ? Choice{first} : Choice{.rivals = hand_ins};
    }

    void doubt_zero(std::size_t person, const Places& of_group, Choice& choice) const {
        const bool sent_nothing = !has_work(choice.hand_in);
        choice.claimed_by = first_that_scores(claims_[person], choice.hand_in);
        if (choice.claimed_by)
            choice.against_zero = formatted("{} names them in its team", label(*choice.claimed_by));
        else if (const auto hand_in = first_that_scores(of_group, choice.hand_in))
            choice.against_zero = formatted("{} is from their group", label(*hand_in));
        else if (!choice.hand_in && !once_named_[person].empty() &&
                 hand_ins_[once_named_[person][0]].sender.platform == Platform::handin)
            choice.against_zero =
                formatted("a version of {} names them in its team", label(once_named_[person][0]));
        else if (!choice.hand_in &&
                 (list_.people.all()[person].submitted.find_first_of("0123456789") != not_found ||
                  list_.listed.awaiting_grade.contains(person)))
            choice.against_zero = "the gradebook says that they handed something in, which no export has "
                                  "held, so grade a new one";
        else if (sent_nothing && !unowned_.empty())
            choice.against_zero = formatted("{} matches nobody and could be theirs", label(unowned_[0]));
        else if (const auto open = first_that_scores(with_unknown_members_, choice.hand_in);
                 sent_nothing && open && list_.people.group_of(person).empty())
            choice.against_zero =
                formatted("{} may be from a group whose members are not listed", label(*open));
    }

    const ClassList& list_;
    const std::vector<HandIn>& hand_ins_;
    const std::vector<Measured>& measured_;
    std::vector<Owners> owners_;
    std::vector<Places> own_, of_group_, claims_, once_named_; ///< By person.
    Places unowned_, with_unknown_members_;
    std::set<std::string> owned_contents_;
    bool has_teams_ = false;
};

} // namespace

std::vector<Choice> choose_hand_ins(const ClassList& list, const std::vector<Measured>& measured) {
    const Chooser chooser(list, measured);
    std::vector<Choice> choices;
    for (std::size_t person = 0; person < list.people.all().size(); ++person)
        choices.push_back(chooser.choose(person));
    return choices;
}

} // namespace mdriver
