#pragma once

#include "mdriver/score/score.hpp"

namespace mdriver {

/// What a smaller heap would earn.
struct Gain {
    double points = 0; ///< Of the index.
    double util = 0;   ///< It ranks changes where the score's curve is flat.

    auto operator<=>(const Gain&) const = default;
};

/// A measurement's accounts, priced by its course's score. Every list has the largest gain first.
struct Advice {
    struct OnTrace {
        std::size_t trace;
        Loss loss;
        Gain gain;
    };

    struct ByCause {
        Cause cause;
        Gain gain; ///< If it were gone from all traces.
        std::vector<OnTrace> traces;
    };

    std::vector<OnTrace> on_traces;
    std::vector<ByCause> by_cause;
    bool gains_by_util = false;
    Figure best_util;        ///< What alignment allows on the traces that have an account.
    double speed_points = 0; ///< What throughput could still earn, or where it has no cap, twice as much.
    bool speed_is_capped = true;
};

Advice advise(const Measurement& measured, const Course& course);

/// How much of the score's throughput hangs on each trace's time. The shares add up to 1, or are all 0.
std::vector<double> shares_of_time(const Measurement& measured, const Course& course);

} // namespace mdriver
