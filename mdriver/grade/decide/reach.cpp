#include "mdriver/grade/decide/reach.hpp"

#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_about_a_score(const Decision& decision) {
    const What what = decision.what;
    return !decision.about.empty() && (what <= What::reset || what == What::least_points ||
                                       what == What::most_penalty || what == What::kept);
}

class Spreader {
public:
    Spreader(const ClassList& list, const std::vector<Who>& takers)
        : list_(list), takers_(takers), partners_(list.people.all().size()) {
        for (const Who& some : takers)
            for (const std::size_t person : some)
                partners_[person] = some;
    }

    [[nodiscard]] std::set<std::size_t> people_reached(const Decision& decision,
                                                       const ClassList::Target& target) const {
        std::set<std::size_t> people(target.people.begin(), target.people.end());
        const bool is_personal = decision.what > What::reset || decision.what == What::submission;
        if (target.hand_in && (!is_personal || people.empty())) {
            const Who& takers = takers_[*target.hand_in];
            const Who& more = takers.empty() ? list_.owners[*target.hand_in].people : takers;
            people.insert(more.begin(), more.end());
        }
        // A hand-in came at one time for all who share it.
        for (const std::size_t person : decision.what == What::submitted ? target.people : Who())
            people.insert(partners_[person].begin(), partners_[person].end());
        return people;
    }

private:
    const ClassList& list_;
    const std::vector<Who>& takers_;
    std::vector<Who> partners_;
};

/// A decision, and whether it is about one person alone.
using Reaching = std::pair<Decision, bool>;

/// Within a run, what is said of one member comes after what is said of their group.
Adjustment folded(std::vector<Reaching> said) {
    ranges::stable_sort(said, {},
                        [](const Reaching& each) { return std::pair(each.first.run, each.second); });
    Decisions decisions;
    for (Reaching& each : said)
        decisions.push_back(std::move(each.first));
    return Adjustment(decisions);
}

void warn_of_waiting(const ClassList& list, const std::map<std::string, Decisions>& waiting,
                     Strings& warnings) {
    for (const auto& [name, decisions] : waiting) {
        const auto removes_it = [&, &about = name](const Decision& each) {
            return is_removal(each) && each.about == about;
        };
        if (const Adjustment adjustment(decisions); !adjustment.all().empty() &&
                                                    adjustment.all()[0].what < What::reset &&
                                                    ranges::none_of(list.decisions, removes_it))
            warnings.push_back(formatted("{}: {} names no single student, so its adjustment waits",
                                         source_of(adjustment.all()[0]), quote(name)));
    }
}

} // namespace

Reach reach_of_decisions(const ClassList& list, const std::vector<Who>& takers, int told_run) {
    const Spreader spreader(list, takers);
    std::vector<std::vector<Reaching>> of_person(list.people.all().size());
    std::vector<std::vector<Reaching>> of_hand_in(list.hand_ins.size());
    std::map<std::string, ClassList::Target> targets;
    std::map<std::string, Decisions> waiting;
    std::set<std::string> told;
    Reach reach;
    for (const Decision& decision : list.decisions) {
        if (!is_about_a_score(decision))
            continue;
        if (!targets.contains(decision.about))
            targets[decision.about] = list.target_of(decision.about);
        const ClassList::Target& target = targets[decision.about];
        const std::set<std::size_t> people = spreader.people_reached(decision, target);
        Strings names;
        for (const std::size_t person : people) {
            of_person[person].emplace_back(decision, people.size() == 1);
            names.push_back(list.people.all()[person].person.name);
        }
        if (people.empty() && target.hand_in)
            of_hand_in[*target.hand_in].emplace_back(decision, false);
        else if (people.empty())
            waiting[decision.about].push_back(decision);
        if (decision.run > told_run && people.size() > 1 && !target.is_group && target.people.size() == 1 &&
            decision.what != What::submitted && !decision.value.empty() && told.insert(decision.about).second)
            reach.warnings.push_back(formatted(
                "{}: {} is a shared hand-in, so this holds for {}; an address or an id names one of them",
                source_of(decision), quote(decision.about), join(names, " and ")));
    }
    ranges::transform(of_person, std::back_inserter(reach.of_person), folded);
    ranges::transform(of_hand_in, std::back_inserter(reach.of_hand_in), folded);
    warn_of_waiting(list, waiting, reach.warnings);
    return reach;
}

} // namespace mdriver
