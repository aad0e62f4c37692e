#pragma once

#include "mdriver/score/score.hpp"

namespace mdriver {

/// A measurement with its score, as the course shows it. Text, JSON, pages and gradebooks are made from it.
struct Report : Measurement {
    Score score;
    Figure tuned_gain;    ///< Points of the index that twins of the traces would not give.
    std::string withheld; ///< Why a person must decide the grade.
    Strings concerns;     ///< What a person should look at, although the grade stands.
    bool is_checkpoint = false;
    bool is_estimate = false; ///< The course scores counted work, and these times are the clock's.
    std::string preset;
};

/// Fewer points than this are not worth another timed pass, or a note.
inline constexpr double negligible_points = 0.5;

Report report_on(Measurement measured, const Course& course);

} // namespace mdriver
