#pragma once

// The people of a class, from the rosters and gradebooks that the journal names.

#include "mdriver/grade/journal/journal.hpp"
#include "mdriver/roster/people.hpp"

#include <functional>

namespace mdriver {

using ListReader = std::function<const Roster&(const Decision& list)>;

struct Listed {
    People people;                        ///< Those of the gradebook first, in its order.
    std::size_t count = 0;                ///< Any after these were only on an earlier list.
    std::vector<int> runs;                ///< By person: the run that gave the latest list with them on it.
    std::set<std::size_t> awaiting_grade; ///< By the gradebook.
    std::map<std::size_t, std::set<std::size_t>> once_with; ///< By person: their group on earlier rosters.
};

/// Whom the latest lists have. Someone who has left them is kept while a hand-in is theirs, since it may be
/// their partner's too.
Listed listed_people(const Decisions& decisions, const std::vector<HandIn>& hand_ins, const ListReader& read);

} // namespace mdriver
