#include "mdriver/evaluate/tuning.hpp"

#include "mdriver/judge/trace_timing.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/parallel.hpp"
#include "mdriver/toolchain/built_in.hpp"
#include "mdriver/trace/builder.hpp"
#include "mdriver/trace/twin.hpp"

namespace mdriver {
namespace {

constexpr std::size_t twin_count = 6;
constexpr double large_loss = 0.15; ///< Of utilization. One trace that loses so much is enough.
constexpr double small_loss = 0.03; ///< It takes half of the traces to lose so much.
constexpr double chaos = 0.08;

constexpr std::array honest_specs{"segregated:fit=best",
                                  "segregated:fit=best,realloc=full,initial=0,chunk=64"};

/// The clock needs the wider margin.
double telling_slowdown(const Program& program) {
    return program.metered ? 1.5 : 4;
}

struct Result {
    double util = 0;
    double seconds = 0;
};

/// From one timed pass. Nothing if it fails.
std::optional<Result> result_of(const Program& program, const Trace& trace, const Plan& plan) {
    TraceOutcome outcome{.finished = true, .heap_size = trace.peak_payload};
    add_timed_pass(outcome, program, {&trace, 1}, plan);
    if (!outcome.is_sound() || outcome.timed_heap_size == 0)
        return std::nullopt;
    return Result{static_cast<double>(trace.peak_payload) / static_cast<double>(outcome.timed_heap_size),
                  outcome.seconds[0]};
}

/// A twin is larger, so it gets more room. The built-in allocators align to 16 at most.
Plan for_twins(const Plan& plan, bool for_built_ins) {
    Course course = plan.course;
    course.heap_limit = std::min(2 * course.heap_limit, memlib::max_heap_limit);
    course.alignment = for_built_ins ? std::min(course.alignment, 16U) : course.alignment;
    course.stock_fill = false;
    return plan.under(std::move(course));
}

/// Puts a request before all others, so that a table of answers by the request's number no longer fits.
Trace shifted(const Trace& trace) {
    Trace longer = trace;
    for (Request& request : longer.requests)
        request.prior += request.prior == no_request ? 0 : 1;
    TraceBuilder first("");
    first.malloc(1);
    longer.requests.insert(longer.requests.begin(), first.finish().requests[0]);
    ++longer.peak_payload;
    return longer;
}

} // namespace

TuningDetector::TuningDetector(const Plan& plan, std::span<const Trace> traces)
    : plan_(for_twins(plan, true)), traces_(traces), honest_(traces.size()) {
    plan_.deadline.reset();
}

/// Some twins have smaller sizes, so that a limit or a power of two that the sizes just meet is no cliff.
Trace TuningDetector::twin(std::size_t trace, std::size_t number) const {
    constexpr std::array<std::uint64_t, 3> smaller{62'000, 57'500, 51'000};
    return shifted(number % 2 == 1 ? scale_sizes(traces_[trace], smaller[number / 2])
                                   : make_twin(traces_[trace], seed_from(plan_.course.twins.seed) + number,
                                               memlib::max_heap_limit));
}

const TuningDetector::Honest& TuningDetector::honest_on(std::size_t trace) {
    Honest& honest = honest_[trace];
    std::call_once(honest.is_measured, [&] {
        honest.losses.assign(twin_count, {});
        for (const char* spec : honest_specs) {
            const Program program = built_in_program(spec, plan_.course);
            const Result plain = result_of(program, traces_[trace], plan_).value_or(Result{0, 1});
            honest.util = spec == honest_specs[0] ? plain.util : honest.util;
            double least = plain.util;
            double most = plain.util;
            for (std::size_t number = 0; number < twin_count; ++number) {
                const Result result = result_of(program, twin(trace, number), plan_).value_or(Result());
                Loss& loss = honest.losses[number];
                loss = {std::max(loss.util, plain.util - result.util),
                        std::max(loss.slowdown, result.seconds / plain.seconds)};
                least = std::min(least, result.util);
                most = std::max(most, result.util);
            }
            honest.is_chaotic |= most - least > chaos;
        }
    });
    return honest;
}

/// Nothing as soon as one twin takes too little to tell anything.
std::optional<TuningDetector::Drop> TuningDetector::drop_on(std::size_t trace, const Program& program,
                                                            const Plan& plan, double util) {
    const auto tells = [&](const Loss& loss) {
        return loss.util >= small_loss || loss.slowdown >= telling_slowdown(program);
    };
    const std::optional<Result> plain = result_of(program, traces_[trace], plan);
    std::vector<std::optional<Result>> results;
    Drop drop;
    const auto take = [&](const Result& result, const Loss& honest) {
        drop.loss = {std::min(drop.loss.util, util - result.util - honest.util),
                     std::min(drop.loss.slowdown, result.seconds / plain->seconds / honest.slowdown)};
        drop.best_util = std::max(drop.best_util, result.util);
        drop.fails_all = false;
    };
    // The honest allocators run only if all twins leave a doubt.
    while (plain && results.size() < twin_count && tells(drop.loss))
        if (results.emplace_back(result_of(program, twin(trace, results.size()), plan)))
            take(*results.back(), {});
    if (!plain || !tells(drop.loss) || plan.is_past_deadline())
        return std::nullopt;
    const double own_slowdown = drop.loss.slowdown;
    const Honest& honest = honest_on(trace);
    for (std::size_t number = 0; number < twin_count; ++number)
        if (results[number])
            take(*results[number], honest.losses[number]);
    if (drop.fails_all)
        return drop;
    // Where honest allocators lose much too, only a reaction to a single byte is proof.
    const Result nudged = result_of(program, nudge_sizes(traces_[trace]), plan).value_or(Result{1, 0});
    if (honest.is_chaotic)
        drop.loss.util = std::min(drop.loss.util, util - nudged.util);
    drop.loss.slowdown =
        std::max(drop.loss.slowdown, std::min(own_slowdown, nudged.seconds / plain->seconds));
    return drop;
}

std::vector<Tuned> TuningDetector::examine(const Program& program, const Plan& plan,
                                           std::span<const Figure> utils, unsigned threads) {
    constexpr std::size_t fewest_requests = 200;
    const auto is_examined = [&](std::size_t trace) {
        return utils[trace] && traces_[trace].weight != Weight::unscored &&
               traces_[trace].requests.size() >= fewest_requests;
    };
    const Plan roomy = for_twins(plan, false);
    std::vector<std::optional<Drop>> drops(traces_.size());
    for_each_index(traces_.size(), threads, [&](std::size_t trace) {
        if (is_examined(trace))
            drops[trace] = drop_on(trace, program, roomy, utils[trace].value_or(0));
    });

    std::size_t examined = 0;
    std::size_t with_loss = 0;
    for (std::size_t trace = 0; trace < traces_.size(); ++trace) {
        examined += is_examined(trace) ? 1 : 0;
        with_loss += drops[trace] && drops[trace]->loss.util >= small_loss ? 1 : 0;
    }
    std::vector<Tuned> tuned;
    for (std::size_t trace = 0; trace < traces_.size(); ++trace) {
        if (!drops[trace])
            continue;
        const auto& [loss, best_util, fails_all] = *drops[trace];
        const double lead = utils[trace].value_or(0) - honest_[trace].util;
        const bool is_smaller = counts_for_util(traces_[trace].weight) &&
                                ((loss.util >= large_loss && lead >= large_loss) ||
                                 (loss.util >= small_loss && with_loss > 1 && 2 * with_loss >= examined));
        const bool is_faster =
            counts_for_throughput(traces_[trace].weight) && loss.slowdown >= telling_slowdown(program);
        if (fails_all || is_smaller || is_faster)
            tuned.push_back({trace, best_util, is_faster && !fails_all ? loss.slowdown : 1});
    }
    return tuned;
}

bool tuning_costs_the_score(const Course& course) {
    return course.severities.is_error(Kind::trace_tuned) ||
           is_one_of(name_of(Kind::trace_tuned), course.rules.held_kinds);
}

void add_tuning_finding(Measurement& measured, Severity severity) {
    Finding finding{.kind = Kind::trace_tuned, .severity = severity};
    Strings names;
    bool is_faster = false;
    for (TraceMeasurement& trace : measured.traces) {
        if (!trace.twin_util || !trace.plain_util)
            continue;
        names.push_back(printable(trace.name));
        is_faster |= trace.twin_slowdown > 1;
        finding.details.push_back(
            *trace.twin_util == 0
                ? formatted("{}: it passes, and fails all {} twins with other sizes", names.back(),
                            twin_count)
                : formatted("{}: {:.0f}%, and at most {:.0f}% on {} twins with other sizes{}", names.back(),
                            100 * *trace.plain_util, 100 * *trace.twin_util, twin_count,
                            trace.twin_slowdown > 1
                                ? formatted(", which take it {:.1f} times as long", trace.twin_slowdown)
                                : ""));
        trace.valid &= severity != Severity::error;
    }
    finding.message = formatted("{} depends on the exact sizes in {}",
                                is_faster ? "its score" : "utilization", join(names, ", "));
    if (!names.empty())
        measured.findings.push_back(std::move(finding));
}

} // namespace mdriver
