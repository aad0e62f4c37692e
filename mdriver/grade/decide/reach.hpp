#pragma once

#include "mdriver/grade/decide/class_list.hpp"

namespace mdriver {

/// What holds for whom.
struct Reach {
    std::vector<Adjustment> of_person;
    std::vector<Adjustment> of_hand_in; ///< For those that are nobody's.
    Strings warnings;
};

/// `takers` are those for whom each hand-in counts. It warns of surprises in the runs after `told_run`.
Reach reach_of_decisions(const ClassList& list, const std::vector<Who>& takers, int told_run);

} // namespace mdriver
