#include "mdriver/analysis/blame/diagnose.hpp"

#include "mdriver/analysis/blame/blame.hpp"
#include "mdriver/analysis/blame/cause_finder.hpp"
#include "mdriver/judge/gaps.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/stopwatch.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace mdriver {
namespace {

void explain_exhaustion(Finding& finding, const Program& program, const Trace& trace, const Plan& plan) {
    Job job = job_to_repeat(finding, program, trace, plan);
    job.check.debug_level = 0;
    Runner runner(program, trace, job, plan);
    const Pass pass = run_pass(runner, Step::check);
    const RequestIndex request = finding.event.request;
    if (pass.findings.empty() || pass.findings.back().kind != Kind::returned_null ||
        pass.findings.back().event.request != request || request >= runner.log().size())
        return;
    Gaps gaps(trace, runner.log(), job.heap.base);
    for (RequestIndex index = 0; index < request; ++index)
        gaps.step();
    finding.details.push_back(formatted(
        "the live payloads take {} of the heap's {}; the largest gap between payloads is {}, at offset {}",
        format_size(gaps.live_bytes()), format_size(gaps.heap_size()), format_size(gaps.largest().size),
        gaps.largest().offset));
    if (gaps.has_room_for(trace.requests[request].size))
        finding.guesses.insert(
            finding.guesses.begin(),
            "the request fits in that gap. Are freed blocks merged, and does the search find them?");
}

/// Says so if `failure` does not happen with the stock driver's payloads.
void explain_contents(Finding& failure, const Program& program, const Trace& trace, const Plan& plan) {
    // A stock driver misses most changed payloads, so passing with its bytes would prove nothing about those.
    if (plan.stock_fill || !program.uses_simulated_heap() || failure.step == Step::time ||
        failure.needs_zeros || failure.kind == Kind::stale_state ||
        has_trait(failure.kind, Trait::changed_payload))
        return;
    Job job = job_to_repeat(failure, program, trace, plan);
    job.check.stock = true;
    job.check.fill = plan.course.stock.contents;
    job.check.checks_on_free = false;
    if (!fresh_pass(program, trace, job, plan.waiting_only(0.25), Step::check).is_sound())
        return;
    failure.depends_on_contents = true;
    failure.details.emplace_back("it reads live payloads: the trace passes when they hold other bytes");
    failure.guesses.emplace_back("look for a tag or a link that is read from a block that is in use");
}

void try_other_width(Finding& finding, const BuiltAllocator& allocator, const Trace& trace,
                     const Plan& plan) {
    if (allocator.bits != 64 || allocator.sources.bits == 0 || finding.step != Step::check ||
        trace.peak_payload > low_heap_limit)
        return;
    const Plan brief = plan.waiting_only(0.25);
    const auto narrow = build_allocator(allocator.sources, allocator.home, {32}).program;
    if (narrow && fresh_pass(*narrow, trace, job_for(*narrow, trace, brief), brief, Step::check).is_sound())
        finding.hints = {
            "this trace passes with --bits 32. Does the code take a pointer for 4 bytes? Here it has 8"};
}

} // namespace

void diagnose(const std::vector<Failure>& failures, const BuiltAllocator& allocator, const Plan& plan,
              int debug_level) {
    // Seconds. The first failure is always explained. The first failure of each other kind is explained until
    // `for_all_kinds` have passed, and any further one until `for_all` have.
    constexpr double for_first = 10;
    constexpr double for_earlier_cause = 0.6;
    constexpr double for_habit = 3;
    constexpr double for_all_kinds = 3;
    constexpr double for_all = 1;
    const Stopwatch stopwatch;
    const Program& program = allocator.program();
    const bool has_source = !allocator.sources.files.empty();
    Replayer replayer(allocator, plan, debug_level);
    CauseFinder cause_finder(allocator, replayer);
    std::set<Kind> explained;
    bool has_explained_error = false;
    for (const auto& [finding, trace] : failures) {
        const bool is_error = finding.severity == Severity::error;
        const bool is_very_first = explained.empty();
        const bool is_first = !explained.contains(finding.kind);
        // A habit shows on every trace, and must not slow a run that earns its score.
        const bool is_habit = has_trait(finding.kind, Trait::habit);
        const bool may_follow_bad_read = has_trait(finding.kind, Trait::may_follow_bad_read);
        const bool is_main = !has_explained_error && is_first;
        const double end = is_main ? INFINITY : is_first ? for_all_kinds : for_all;
        if (plan.is_past_deadline() || (is_habit && !is_first) || stopwatch.seconds() > end)
            continue;
        explained.insert(finding.kind);
        has_explained_error |= is_error;
        const auto allow = [&](double seconds) {
            replayer.allow_seconds(std::min(seconds, end - stopwatch.seconds()));
        };
        allow(is_habit ? for_habit : for_first);
        replayer.set_patience_for(trace);
        if (finding.kind == Kind::returned_null && finding.event.value > 0)
            explain_exhaustion(finding, program, trace, replayer.plan());
        Blame blame(allocator, replayer, finding, trace);
        if (has_source && finding.step != Step::time)
            blame.find_line();
        if (plan.course.is_emulated() && is_error && finding.kind != Kind::too_many_pages)
            blame.find_narrowing();
        if (!has_source || plan.course.is_emulated()) // The other replays need real addresses.
            continue;
        if (finding.needs_zeros)
            blame.find_fresh_read();
        if (is_error && may_follow_bad_read) {
            allow(for_earlier_cause);
            explain_contents(finding, program, trace, replayer.plan());
            blame.find_payload_read();
        }
        if (is_very_first && may_follow_bad_read) {
            allow(for_earlier_cause);
            try_other_width(finding, allocator, trace, replayer.plan());
        }
        if (is_error) {
            allow(is_main ? for_first : for_all_kinds);
            cause_finder.find_cause(finding, trace);
            if (is_main)
                cause_finder.admit_if_cut_short(finding);
        }
    }
}

} // namespace mdriver
