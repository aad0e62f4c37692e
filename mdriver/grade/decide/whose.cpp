#include "mdriver/grade/decide/whose.hpp"

#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

using Works = std::vector<std::size_t>;

class Chooser {
public:
    Chooser(const ClassList& list, const std::vector<Measured>& measured)
        : list_(list), works_(list.record.works), measured_(measured), owners_(list.owners),
          own_(list.people.all().size()), of_group_(own_.size()), claims_(own_.size()),
          once_named_(own_.size()) {
        for (std::size_t person = 0; person < own_.size(); ++person)
            if (const auto work = list.assigned[person])
                confirmed_.insert(*work);
        for (std::size_t work = 0; work < works_.size(); ++work) {
            read_claims(work);
            for (const std::size_t person : owners_[work].people) {
                (owners_[work].is_groups ? of_group_ : own_)[person].push_back(work);
                owned_contents_.insert(works_[work].contents);
            }
        }
        for (std::size_t work = 0; work < works_.size(); ++work)
            if (could_score(work))
                note_if_open(work);
    }

    [[nodiscard]] Choice choose(std::size_t person) const {
        if (is_still_assigned(person))
            return {.work = list_.assigned[person], .passed_over = own_[person]};
        const Who group = list_.people.group_of(person);
        Works shared = of_group_[person];
        Works of_others;
        for (const std::size_t member : group) {
            for (const Works* works : {&own_[member], &of_group_[member]}) {
                Works& into = group.size() <= People::largest_team ? shared : of_others;
                if (member != person)
                    into.insert(into.end(), works->begin(), works->end());
            }
        }
        Choice choice = latest_of(own_[person]);
        if (const Choice named = latest_of(of_group_[person]);
            choice.work && named.work && works_[*named.work].run > works_[*choice.work].run &&
            !is_nothing(works_[*named.work].standing))
            choice = named;
        if (choice.rivals.empty() && (!choice.work || is_nothing(works_[*choice.work].standing))) {
            if (std::any_of(shared.begin(), shared.end(),
                            [&](auto work) { return !is_nothing(works_[work].standing); }) ||
                !choice.work)
                choice = latest_of(shared);
        }
        choice.passed_over = own_[person];
        choice.passed_over.insert(choice.passed_over.end(), of_group_[person].begin(),
                                  of_group_[person].end());
        // An earlier hand-in of the group's does not speak against a zero for its latest.
        if (!choice.work || std::find(shared.begin(), shared.end(), *choice.work) == shared.end() ||
            owners_[*choice.work].people.size() < 2)
            of_others.insert(of_others.end(), shared.begin(), shared.end());
        doubt_zero(person, of_others, choice);
        return choice;
    }

private:
    [[nodiscard]] bool could_score(std::size_t work) const {
        if (is_nothing(works_[work].standing))
            return works_[work].may_be_elsewhere;
        const std::optional<Summary>& summary = measured_[work].summary;
        return !summary || summary->points > 0;
    }

    [[nodiscard]] std::string label(std::size_t work) const { return quote(works_[work].sender.student); }

    /// The teacher's word holds for later versions too, unless the person has left the team or sent their
    /// own.
    [[nodiscard]] bool is_still_assigned(std::size_t person) const {
        const std::optional<std::size_t> work = list_.assigned[person];
        if (!work)
            return false;
        const int given = list_.of_person[person].run_of("submission");
        const auto has = [&](const Works& works) {
            return std::find(works.begin(), works.end(), *work) != works.end();
        };
        const auto is_newer = [&](std::size_t own) {
            return own != work && works_[own].run > given && !is_nothing(works_[own].standing);
        };
        const bool has_left = works_[*work].run > given && !has(claims_[person]) && has(once_named_[person]);
        return !has_left && std::none_of(own_[person].begin(), own_[person].end(), is_newer);
    }

    void read_claims(std::size_t work) {
        const Sender& sender = works_[work].sender;
        const std::optional<Summary>& summary = measured_[work].summary;
        const Strings team = summary && summary->team.size() == 5 ? summary->team : Strings(5);
        Strings names(team.begin() + 1, team.end());
        if (contains(sender.student, "+"))
            append(names, split(sender.student, '+'));
        std::set<std::size_t> named;
        for (const std::string& name : names)
            for (const std::size_t person : list_.people.candidates(std::string(trim(name))))
                named.insert(person);
        for (const std::string& name : works_[work].named)
            for (const std::size_t person : list_.people.candidates(name))
                once_named_[person].push_back(work);
        Owners& owners = owners_[work];
        // A stock hand-in has only its source to say who sent it. The roster confirms that by listing them as
        // a group.
        if (sender.platform == Platform::handin && owners.people.empty() && named.size() > 1 &&
            list_.people.group_of(*named.begin()) == Who(named.begin(), named.end()))
            owners = {{named.begin(), named.end()}, true};
        for (const std::size_t person : owners.people)
            named.erase(person);
        for (const std::size_t person : named)
            claims_[person].push_back(work);
        const bool has_two = !trim(team[3] + team[4]).empty();
        has_teams_ |= has_two;
        if (has_two && named.empty() && owners.people.size() == 1 &&
            list_.people.group_of(owners.people[0]).empty())
            owners.has_others = true;
    }

    /// Such a work could be that of anyone who seems to have sent none.
    void note_if_open(std::size_t work) {
        const Owners& owners = owners_[work];
        const bool is_unveiled =
            works_[work].sender.is_anonymous && owned_contents_.contains(works_[work].contents);
        if (is_unveiled || confirmed_.contains(work))
            return;
        if (owners.people.empty())
            unowned_.push_back(work);
        else if (owners.has_others || (has_teams_ && !measured_[work].summary))
            with_unknown_members_.push_back(work);
    }

    [[nodiscard]] Choice latest_of(Works works) const {
        const auto rank = [&](std::size_t work) {
            return std::pair(!is_nothing(works_[work].standing), works_[work].run);
        };
        std::sort(works.begin(), works.end(), [&](auto left, auto right) {
            return std::pair(rank(right), left) < std::pair(rank(left), right);
        });
        works.erase(std::unique(works.begin(), works.end()), works.end());
        if (works.empty())
            return {};
        const std::size_t first = works[0];
        std::erase_if(works, [&](std::size_t work) { return rank(work) != rank(first); });
        if (is_nothing(works_[first].standing)) {
            const auto unread =
                std::find_if(works.begin(), works.end(), [&](auto work) { return could_score(work); });
            return {unread != works.end() ? *unread : first};
        }
        const bool agree = std::all_of(works.begin(), works.end(), [&](auto work) {
            return works_[work].contents == works_[first].contents;
        });
        return agree ? Choice{first} : Choice{.rivals = works};
    }

    void doubt_zero(std::size_t person, const Works& of_group, Choice& choice) const {
        const auto first_that_scores = [&](const Works& works) -> std::optional<std::size_t> {
            const auto found = std::find_if(works.begin(), works.end(), [&](auto work) {
                return work != choice.work && could_score(work);
            });
            return found != works.end() ? std::optional(*found) : std::nullopt;
        };
        const bool sent_nothing = !choice.work || is_nothing(works_[*choice.work].standing);
        choice.claimed_by = first_that_scores(claims_[person]);
        if (choice.claimed_by)
            choice.against_zero = formatted("{} names them in its team", label(*choice.claimed_by));
        else if (const auto work = first_that_scores(of_group))
            choice.against_zero = formatted("{} is from their group", label(*work));
        else if (!choice.work && !once_named_[person].empty() &&
                 works_[once_named_[person][0]].sender.platform == Platform::handin)
            choice.against_zero =
                formatted("a version of {} names them in its team", label(once_named_[person][0]));
        else if (!choice.work &&
                 list_.people.all()[person].submitted.find_first_of("0123456789") != not_found)
            choice.against_zero =
                "the gradebook says that they handed something in, which no export has held";
        else if (sent_nothing && !unowned_.empty())
            choice.against_zero = formatted("{} matches nobody and could be theirs", label(unowned_[0]));
        else if (const auto open = first_that_scores(with_unknown_members_);
                 sent_nothing && open && list_.people.group_of(person).empty())
            choice.against_zero =
                formatted("{} may be from a group whose members are not listed", label(*open));
    }

    const ClassList& list_;
    const std::vector<Work>& works_;
    const std::vector<Measured>& measured_;
    std::vector<Owners> owners_;
    std::vector<Works> own_, of_group_, claims_, once_named_; ///< By person.
    Works unowned_, with_unknown_members_;
    std::set<std::size_t> confirmed_;
    std::set<std::string> owned_contents_;
    bool has_teams_ = false;
};

} // namespace

std::vector<Choice> choose_works(const ClassList& list, const std::vector<Measured>& measured) {
    const Chooser chooser(list, measured);
    std::vector<Choice> choices;
    for (std::size_t person = 0; person < list.people.all().size(); ++person)
        choices.push_back(chooser.choose(person));
    return choices;
}

} // namespace mdriver
