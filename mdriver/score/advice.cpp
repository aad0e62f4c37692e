#include "mdriver/score/advice.hpp"

#include <algorithm>
#include <numeric>

namespace mdriver {
namespace {

/// Scores a measurement again as if its allocator had done better.
class WhatIf {
public:
    WhatIf(const Measurement& measured, const Course& course)
        : course_(course), actual_(measured), score_(score_of(measured, course)) {
        for (TraceMeasurement& trace : actual_.traces) {
            trace.account.reset();
            trace.output.clear();
        }
    }

    [[nodiscard]] const Score& actual() const { return score_; }

    /// `saving` gives the bytes for a trace's number.
    template <class Saving>
    [[nodiscard]] Gain with_smaller_heaps(Saving saving) const {
        Measurement measured = actual_;
        for (std::size_t at = 0; at < measured.traces.size(); ++at) {
            TraceMeasurement& trace = measured.traces[at];
            if (const std::uint64_t bytes = saving(at); bytes != 0 && trace.heap_size) {
                trace.heap_size =
                    std::max<std::uint64_t>(*trace.heap_size - std::min(bytes, *trace.heap_size), 1);
                trace.plain_util = std::min(1.0, static_cast<double>(trace.peak_payload) /
                                                     static_cast<double>(*trace.heap_size));
            }
        }
        return gain_of(measured);
    }

    [[nodiscard]] double with_speed(double factor) const {
        Measurement measured = actual_;
        for (TraceMeasurement& trace : measured.traces)
            for (Figure* time : {&trace.secs, &trace.typical_secs})
                if (*time)
                    **time /= factor;
        return gain_of(measured).points;
    }

private:
    [[nodiscard]] Gain gain_of(const Measurement& measured) const {
        const Score score = score_of(measured, course_);
        return {std::max(score.index.total - score_.index.total, 0.0),
                score.util.value_or(0) - score_.util.value_or(0)};
    }

    const Course& course_;
    Measurement actual_;
    Score score_;
};

template <class Item>
void rank_by_gain(std::vector<Item>& items) {
    ranges::stable_sort(items, [](const Item& left, const Item& right) { return left.gain > right.gain; });
}

std::vector<Advice::OnTrace> price_losses(const Measurement& measured, const WhatIf& what_if) {
    constexpr std::uint64_t negligible = 500; // A share of the heap.
    std::vector<Advice::OnTrace> priced;
    for (std::size_t at = 0; at < measured.traces.size(); ++at) {
        const TraceMeasurement& trace = measured.traces[at];
        if (!trace.account || !counts_for_util(trace.weight))
            continue;
        for (const Loss& loss : trace.account->losses)
            if (loss.saving > trace.heap_size.value_or(0) / negligible)
                priced.push_back({at, loss, what_if.with_smaller_heaps([&](std::size_t each) {
                                      return each == at ? loss.saving : 0;
                                  })});
    }
    rank_by_gain(priced);
    return priced;
}

} // namespace

Advice advise(const Measurement& measured, const Course& course) {
    const WhatIf what_if(measured, course);
    Advice advice{price_losses(measured, what_if)};
    for (std::size_t number = 0; number < cause_names.size(); ++number) {
        Advice::ByCause group{static_cast<Cause>(number)};
        std::vector<std::uint64_t> savings(measured.traces.size());
        for (const Advice::OnTrace& each : advice.on_traces) {
            if (each.loss.cause == group.cause) {
                group.traces.push_back(each);
                savings[each.trace] = each.loss.saving;
            }
        }
        group.gain = what_if.with_smaller_heaps([&](std::size_t trace) { return savings[trace]; });
        if (!group.traces.empty())
            advice.by_cause.push_back(std::move(group));
    }
    rank_by_gain(advice.by_cause);

    const Gain at_best = what_if.with_smaller_heaps([&](std::size_t at) {
        const TraceMeasurement& trace = measured.traces[at];
        return trace.account ? trace.heap_size.value_or(0) - trace.account->least_heap : 0;
    });
    advice.gains_by_util = at_best.points > 0;
    if (const Figure util = what_if.actual().util)
        advice.best_util = *util + at_best.util;

    constexpr double far_faster = 1e6;
    advice.speed_points = what_if.with_speed(far_faster);
    advice.speed_is_capped = what_if.with_speed(10 * far_faster) < advice.speed_points + 0.01;
    if (!advice.speed_is_capped)
        advice.speed_points = what_if.with_speed(2);
    return advice;
}

std::vector<double> shares_of_time(const Measurement& measured, const Course& course) {
    const Average average = course.scoring.average;
    const bool any_counts = ranges::any_of(
        measured.traces, [](const TraceMeasurement& trace) { return counts_for_throughput(trace.weight); });
    std::vector<double> shares;
    for (const TraceMeasurement& trace : measured.traces)
        shares.push_back(!trace.secs || (any_counts && !counts_for_throughput(trace.weight)) ? 0
                         : average == Average::total                                         ? *trace.secs
                         : average == Average::harmonic ? *trace.secs / static_cast<double>(trace.ops)
                                                        : 1);
    if (const double sum = std::accumulate(shares.begin(), shares.end(), 0.0); sum > 0)
        for (double& share : shares)
            share /= sum;
    return shares;
}

} // namespace mdriver
