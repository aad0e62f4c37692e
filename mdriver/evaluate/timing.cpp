#include "mdriver/evaluate/timing.hpp"

#include "mdriver/evaluate/yardstick.hpp"
#include "mdriver/runner/clocks.hpp"
#include "mdriver/score/formulas.hpp"
#include "mdriver/score/report.hpp"
#include "mdriver/score/score.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/stopwatch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mdriver {
namespace {

constexpr std::size_t most_rounds = 16;
constexpr std::size_t rounds_to_trust_spread = 4;
/// For the passes of which only the best counts.
constexpr std::size_t rounds_for_best = 4;
constexpr double settled_spread = 0.01;

/// This much of the allocator's time has averaged out its own noise.
constexpr double most_seconds = 1;
// Beyond either of these, rounds are added only while points are in doubt.
constexpr double patience_in_baseline_passes = 24;
constexpr std::size_t patience_in_requests = 2'000'000;
constexpr double ample_seconds = 0.25;

/// Seconds. In an allocator whose requests are slower than this, the cost of cold caches is lost.
constexpr double slow_request = 150e-9;

/// One pass over every scored trace.
struct Round {
    std::size_t requests = 0;
    double seconds = 0;
    double baseline_seconds = 0;
    double relative = 0;
};

std::vector<Round> rounds_of(const std::vector<TraceOutcome>& outcomes, Traces traces, const Course& course) {
    for (std::vector<Round> rounds;;) {
        Round round;
        std::vector<TraceFigures> own, baseline;
        for (std::size_t trace = 0; trace < traces.size(); ++trace) {
            const TraceOutcome& outcome = outcomes[trace];
            if (!outcome.is_sound() || !counts_for_throughput(traces[trace].weight) ||
                outcome.seconds.size() <= rounds.size())
                continue;
            const auto ops = static_cast<double>(traces[trace].requests.size());
            own.push_back({.valid = true, .ops = ops, .secs = outcome.seconds[rounds.size()]});
            baseline.push_back({.valid = true, .ops = ops, .secs = outcome.baseline_seconds[rounds.size()]});
            round.requests += traces[trace].requests.size();
            round.seconds += own.back().secs;
            round.baseline_seconds += baseline.back().secs;
        }
        if (round.seconds == 0)
            return rounds;
        round.relative = average_kops(own, course.scoring.average).value_or(0) /
                         average_kops(baseline, course.scoring.average).value_or(1);
        rounds.push_back(round);
    }
}

double mean(std::span<const double> samples) {
    return std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
}

/// Of `relative`, as a fraction of it.
double standard_error(const std::vector<Round>& rounds) {
    std::vector<double> ratios;
    ratios.reserve(rounds.size());
    for (const Round& round : rounds)
        ratios.push_back(round.relative);
    const double centre = mean(ratios);
    for (double& ratio : ratios)
        ratio = std::pow(ratio / centre - 1, 2);
    return std::sqrt(mean(ratios) / static_cast<double>(ratios.size() - 1));
}

/// What no round shows, since it lasts longer than a run: a neighbour on the same core slows the baseline's
/// short paths more than it does copying or walking a list, which is where a slower allocator spends its
/// time.
double drift_between_runs(double relative) {
    constexpr double least = 0.03;
    constexpr double most = 0.08;
    constexpr double like_the_baseline = 0.5;
    return least + (most - least) * std::max(0.0, 1 - relative / like_the_baseline);
}

bool wants_round(const Evaluation& evaluation) {
    const Course& course = evaluation.plan().course;
    const std::vector<Round> rounds = rounds_of(evaluation.outcomes(), evaluation.traces(), course);
    double spent = 0;
    for (const Round& round : rounds)
        spent += round.seconds;
    if (rounds.empty() || spent > most_seconds)
        return false;
    const Measurement measured = evaluation.measurement();
    const Score score = score_of(measured, course);
    if (evaluation.options().may_hurry && score.has_speed_to_spare)
        return false;
    const bool is_dear = spent > patience_in_baseline_passes * rounds[0].baseline_seconds ||
                         rounds.size() * rounds[0].requests > patience_in_requests;
    // Further rounds shrink only the standard error, which a few brief ones tell badly.
    const double curable =
        rounds.size() > 1 && spent > ample_seconds ? standard_error(rounds) / measured.spread.value_or(1) : 1;
    if (rounds.size() > 1 && is_dear && curable * score.points_in_doubt < negligible_points)
        return false;
    return rounds.size() < rounds_to_trust_spread || standard_error(rounds) > settled_spread;
}

/// One pass says all, and nothing else on the machine can change it.
void count_work(std::span<Evaluation* const> evaluations, Traces traces, const Plan& plan,
                const EvaluationOptions& options) {
    const Yardstick yardstick(traces, plan.course);
    const std::shared_ptr<BaselineCounts> counts =
        options.baseline_counts ? options.baseline_counts : std::make_shared<BaselineCounts>();
    for_each_index(traces.size(), options.threads, [&](std::size_t trace) {
        for (Evaluation* evaluation : evaluations) {
            if (!evaluation->can_time(trace))
                continue;
            options.progress(
                formatted("counting the work of {} on {}", evaluation->subject().name, traces[trace].name));
            evaluation->time_once(trace);
            evaluation->pair_with_baseline(trace, yardstick.counted_seconds(trace, *counts));
        }
    });
}

/// A pass that met the deadline would fail, so a round starts only with time to spare.
bool has_time_for_more(const Stopwatch& last_round, const Plan& plan) {
    constexpr double rounds_to_spare = 4;
    return plan.seconds_left() > rounds_to_spare * last_round.seconds();
}

/// Whether these Kops would differ on the terms of the course's own driver.
bool would_differ_as_stock(Figure kops, const Course& course) {
    return course.stock.sbrk_cost != memlib::GrowthCost::none || (kops && 1e-3 / *kops < slow_request);
}

void time_as_stock(Evaluation& evaluation, Traces traces, const Plan& plan,
                   const EvaluationOptions& options) {
    const auto score = [&] { return score_of(evaluation.measurement(), plan.course); };
    if (!options.stock_timing || !has_fixed_thresholds(plan.course.scoring) || !evaluation.program() ||
        !evaluation.program()->uses_simulated_heap() || !would_differ_as_stock(score().kops, plan.course))
        return;
    const Stopwatch stopwatch;
    for (std::size_t round = 1; round <= rounds_for_best; ++round) {
        const Stopwatch this_round;
        for (std::size_t trace = 0; trace < traces.size(); ++trace) {
            options.progress(formatted("timing {} on {} as its course does", evaluation.subject().name,
                                       traces[trace].name));
            if (evaluation.can_time(trace) && (round == 1 || counts_for_throughput(traces[trace].weight)) &&
                would_differ_as_stock(evaluation.trace_measurement(trace).kops(), plan.course))
                evaluation.time_as_stock(trace);
        }
        // A better pass cannot raise a score that is at its cap.
        if (stopwatch.seconds() > most_seconds || !has_time_for_more(this_round, plan) ||
            !score().gains_by_speed)
            return;
    }
}

} // namespace

void time_in_turns(std::span<Evaluation* const> evaluations) {
    const Traces traces = evaluations[0]->traces();
    const Plan& plan = evaluations[0]->plan();
    const EvaluationOptions& options = evaluations[0]->options();
    if (plan.course.scoring.counted)
        return count_work(evaluations, traces, plan, options);
    if (timekeeping().by == Timekeeping::By::nothing)
        throw MachineError(timekeeping().note());
    // There is one baseline allocator, and two timings at once would disturb each other.
    static std::mutex clock;
    const std::lock_guard alone(clock);
    // The driver and the runner take turns, and on one core neither has to wake the other's.
    const OneCore one_core;
    Yardstick yardstick(traces, plan.course);
    yardstick.warm_up();
    std::vector<Evaluation*> unsettled(evaluations.begin(), evaluations.end());
    for (std::size_t round = 1; round <= most_rounds; ++round) {
        const Stopwatch this_round;
        // Whoever goes first finds the processor coldest, so they take turns at that.
        std::rotate(unsettled.begin(), unsettled.begin() + (round > 1 && !unsettled.empty() ? 1 : 0),
                    unsettled.end());
        for (std::size_t trace = 0; trace < traces.size(); ++trace) {
            if (round > 1 && !counts_for_throughput(traces[trace].weight))
                continue;
            // One time of the baseline serves all, since it would be faster beside each further allocator.
            std::optional<double> baseline;
            for (Evaluation* evaluation : unsettled) {
                if (!evaluation->can_time(trace))
                    continue;
                options.progress(formatted("timing {} on {} (pass {})", evaluation->subject().name,
                                           traces[trace].name, round));
                const auto pass = [&] { evaluation->time_once(trace); };
                if (baseline)
                    pass();
                else
                    baseline = yardstick.beside(trace, pass);
                evaluation->pair_with_baseline(trace, *baseline);
            }
            if (baseline && round <= rounds_for_best && needs_libc(plan.course.scoring)) {
                const double seconds = yardstick.libc_seconds(trace);
                for (Evaluation* evaluation : unsettled)
                    evaluation->pair_with_libc(trace, seconds);
            }
        }
        if (!has_time_for_more(this_round, plan))
            break;
        std::erase_if(unsettled, [](const Evaluation* each) { return !wants_round(*each); });
    }
    for (Evaluation* evaluation : evaluations)

        time_as_stock(*evaluation, traces, plan, options);
}

double typical(std::vector<double> samples) {
    ranges::sort(samples);
    const std::size_t quarter = samples.size() / 4;
    return mean(std::span(samples).subspan(quarter, samples.size() - 2 * quarter));
}

Figure spread_of(const std::vector<TraceOutcome>& outcomes, Traces traces, const Course& course) {
    const std::vector<Round> rounds = rounds_of(outcomes, traces, course);
    if (rounds.empty() || course.scoring.counted)
        return std::nullopt;
    constexpr double usual_error_of_one = 0.05;
    return std::hypot(rounds.size() > 1 ? standard_error(rounds) : usual_error_of_one,
                      drift_between_runs(rounds[0].relative));
}

} // namespace mdriver
