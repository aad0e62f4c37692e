#pragma once

// Which hand-in counts for each person, and whether a 0 is safe to give. docs/grading.md states the rules.

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/measure/measure.hpp"

namespace mdriver {

struct Choice {
    std::optional<std::size_t> hand_in;
    std::vector<std::size_t> rivals; ///< Hand-ins with equal claims, if that is why none was chosen.
    std::vector<std::size_t> passed_over;
    std::string against_zero;              ///< Why they may have work that we do not know to be theirs.
    std::optional<std::size_t> claimed_by; ///< A hand-in that names them, if that is why.
};

/// By person.
std::vector<Choice> choose_hand_ins(const ClassList& list, const std::vector<Measured>& measured);

} // namespace mdriver
