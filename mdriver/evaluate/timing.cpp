#include "mdriver/evaluate/timing.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mdriver {
namespace {

constexpr int most_rounds = 8;
constexpr double settled = 0.02;
/// A pass this long has averaged out its own noise.
constexpr double long_pass = 0.5;

/// A trace's part in the scored time, and how much of that is in doubt.
struct Share {
    double best = 0;
    double doubt = 0;
};

Share share_of(const TraceOutcome& outcome, const Trace& trace, const Course& course) {
    if (outcome.seconds.empty() || !counts_for_throughput(trace.weight))
        return {};
    std::vector<double> seconds = outcome.seconds;
    std::sort(seconds.begin(), seconds.end());
    const double scale = course.scoring.harmonic ? 1 / static_cast<double>(trace.requests.size()) : 1;
    const double doubt = seconds.size() > 1       ? seconds[1] - seconds[0]
                         : seconds[0] < long_pass ? seconds[0]
                                                  : 0;
    return {scale * seconds[0], scale * doubt};
}

Share total_of(const std::vector<TraceOutcome>& outcomes, Traces traces, const Course& course) {
    Share total;
    for (std::size_t trace = 0; trace < traces.size(); ++trace) {
        const Share share = share_of(outcomes[trace], traces[trace], course);
        total.best += share.best;
        total.doubt += share.doubt;
    }
    return total;
}

bool wants_pass(const Evaluation& evaluation, std::size_t trace, Traces traces, const Course& course) {
    const std::vector<TraceOutcome>& outcomes = evaluation.outcomes();
    if (!evaluation.can_time(trace))
        return false;
    if (outcomes[trace].seconds.empty())
        return true;
    const Share total = total_of(outcomes, traces, course);
    const double doubt = share_of(outcomes[trace], traces[trace], course).doubt;
    return !course.limits.is_past_deadline() && total.doubt > settled * total.best &&
           doubt > settled * total.best / static_cast<double>(traces.size());
}

} // namespace

void time_in_turns(std::span<Evaluation* const> evaluations, Traces traces, const Course& course,
                   const EvaluationOptions& options) {
    // The driver and the runner take turns, and on one core neither has to wake the other's.
    const OneCore one_core;
    for (int round = 1; round <= most_rounds; ++round) {
        for (std::size_t trace = 0; trace < traces.size(); ++trace) {
            for (Evaluation* evaluation : evaluations) {
                if (!wants_pass(*evaluation, trace, traces, course))
                    continue;
                options.progress(fmt::format("timing {} on {} (pass {})", evaluation->subject().name,
                                             traces[trace].name, round));
                evaluation->time_once(trace);
            }
        }
    }
}

Figure spread_of(const std::vector<TraceOutcome>& outcomes, Traces traces, const Course& course) {
    Share total;
    for (std::size_t trace = 0; trace < traces.size(); ++trace) {
        const Share share = share_of(outcomes[trace], traces[trace], course);
        total.best += share.best;
        total.doubt += outcomes[trace].seconds.size() > 1 ? share.doubt : 0;
    }
    return total.doubt > 0 ? Figure(total.doubt / total.best) : std::nullopt;
}

} // namespace mdriver
