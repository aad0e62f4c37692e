#include "mdriver/judge/trace_timing.hpp"

#include "mdriver/judge/retry.hpp"
#include "mdriver/judge/stock_session.hpp"
#include "mdriver/runner/work.hpp"
#include "mdriver/support/digest.hpp"

namespace mdriver {
namespace {

/// `last_of_all` runs just before the pass.
Pass time_in(Runner& runner, const TraceOutcome& outcome, bool is_metered,
             const std::function<void()>& last_of_all = {}) {
    const Trace& trace = runner.trace();
    if (runner.run(Step::prepare).how != Ending::How::answered)
        throw MachineError(formatted("cannot prepare the memory for timing {}", trace.path));

    double overhead = 1;
    for (int round = 0; round < 4; ++round) {
        const double start = runner.now();
        runner.run(Step::idle);
        overhead = std::min(overhead, runner.now() - start);
    }
    if (last_of_all)
        last_of_all();
    Pass pass = run_pass(runner, Step::time, &outcome.checked);
    constexpr double least_per_request = 1e-9;
    pass.cpu_seconds =
        std::max(pass.cpu_seconds - overhead, least_per_request * static_cast<double>(trace.requests.size()));
    if (is_metered) {
        const WorkDone work = runner.counters().work;
        pass.counted_seconds =
            nominal_seconds(work, trace.requests.size(), runner.plan().course.scoring.count_model);
        pass.instructions = instructions_in_requests(work);
        pass.jumps_astray = runner.counters().stray_jumps != 0;
    }
    return pass;
}

/// Whether the count holds every byte that the blocks which moved had to take with them.
bool has_paid_for_moves(const WorkDone& work, const Trace& trace, Log log) {
    std::uint64_t bytes = 0, large_bytes = 0;
    for (std::size_t index = 0; index < log.size(); ++index) {
        const Request& request = trace.requests[index];
        if (request.verb != Verb::realloc || request.prior == no_request ||
            log[request.prior].address == log[index].address)
            continue;
        const std::uint64_t kept = std::min<std::uint64_t>(trace.requests[request.prior].size, request.size);
        bytes += kept;
        large_bytes += kept > large_call ? kept : 0;
    }
    return work.bytes >= bytes && work.large_bytes >= large_bytes;
}

/// A sound allocator may branch on what a freed block held, so the pass that counts has no random canaries.
Pass counted_pass(const TraceOutcome& outcome, const Program& program, const Trace& trace, const Plan& plan,
                  Job job) {
    const std::uint64_t seed = std::exchange(job.time.canary_seed, 0);
    Runner runner(program, trace, job, plan);
    Pass pass = time_in(runner, outcome, program.metered);
    if (seed == 0 || !pass.is_sound() || has_paid_for_moves(runner.counters().work, trace, runner.log()))
        return pass;
    job.time.canary_seed = seed;
    Runner with_canaries(program, trace, job, plan);
    Pass probe = time_in(with_canaries, outcome, program.metered);
    return probe.is_sound() ? pass : probe;
}

Pass timed_pass(const TraceOutcome& outcome, const Program& program, const Trace& trace, const Plan& plan,
                bool as_stock) {
    Job job = job_for(program, trace, plan);
    job.heap.watch = false;
    job.heap.byte = plan.course.stock.heap_byte;
    job.heap.dirty = job.callee.simulated && job.heap.byte != 0;
    job.heap.cost = as_stock ? plan.course.stock.sbrk_cost : memlib::GrowthCost::none;
    // A student's code must not learn the trace, so another process warms the processor for it.
    const bool is_warm = as_stock || (plan.beside_peers && !program.recipe);
    job.time.warms_caches = is_warm;
    job.time.until_warm = program.keeps_pages || (plan.beside_peers && program.recipe);
    job.check.refreshes_heap &= !job.time.until_warm;

    job.time.expected_heap = outcome.heap_size;
    job.time.canary_seed =
        plan.stock_fill || program.interface.calling.resizes_by_malloc ? 0 : secret_number() | 1;
    if (program.metered)
        return counted_pass(outcome, program, trace, plan, job);
    Runner runner(program, trace, job, plan);
    // A stock driver times one replay after another. Here another process trains the processor, so that the
    // timed one can have learned nothing. A long pass trains it itself.
    constexpr double brief_seconds = 3e-3;
    if (!is_warm || outcome.seconds.empty() || outcome.seconds[0] > brief_seconds)
        return time_in(runner, outcome, program.metered);
    Runner trainer(program, trace, job, plan);
    const auto train = [&](Step step) { return trainer.run(step).how == Ending::How::answered; };
    const bool is_ready = train(Step::prepare) && train(Step::time) && train(Step::prepare);
    return time_in(runner, outcome, program.metered, [&] { return is_ready && train(Step::time); });
}

std::optional<Pass> timed_after(std::span<const Trace> history, const TraceOutcome& outcome,
                                const Program& program, const Plan& plan) {
    StockSession session(program, history, plan);
    for (std::size_t trace = 0; trace + 1 < history.size(); ++trace)
        session.replay(trace);
    if (!session.replay(history.size() - 1).is_sound())
        return std::nullopt;
    return time_in(session.runner(), outcome, program.metered);
}

/// A timed pass cannot be debugged. A checked one with the stock driver's contents starts from zeros too.
bool shows_with_stock_fill(const Program& program, const Trace& trace, const Plan& plan) {
    if (plan.stock_fill || !program.uses_simulated_heap() || plan.is_past_deadline())
        return false;
    return !passes_with_stock_fill(program, trace, plan) && !plan.is_past_deadline();
}

void add_pass(TraceOutcome& outcome, const Program& program, std::span<const Trace> history, const Plan& plan,
              bool as_stock) {
    const Trace& trace = history.back();
    Pass pass = retry_if_killed(trace, [&] { return timed_pass(outcome, program, trace, plan, as_stock); });
    if (plan.stock_fill && program.uses_simulated_heap() && !pass.is_sound())
        pass = timed_after(history, outcome, program, plan).value_or(pass);
    std::erase_if(pass.findings,
                  [&](const Finding& finding) { return has_kind(outcome.findings, finding.kind); });
    for (Finding& finding : pass.findings) {
        if (plan.stock_fill && finding.severity != Severity::error)
            continue;
        if (finding.kind == Kind::realloc_lost_data)
            finding.guesses.emplace_back(
                "a timed pass does not fill payloads. Does what realloc copies depend on what "
                "the block holds, as when a size is read from the wrong address?");
        if (has_trait(finding.kind, Trait::misplacement) || has_trait(finding.kind, Trait::changed_payload))
            recast(finding, Kind::inconsistent,
                   "the trace passes when it is checked, but not when it is timed", plan.course.severities);
        else
            finding.details.push_back(formatted(
                "this happened only in a timed pass, where the heap starts as {} and payloads are not filled",
                plan.course.stock.heap_byte == 0 ? "zeros" : "the course's does"));
        if (finding.severity == Severity::error && shows_with_stock_fill(program, trace, plan)) {
            finding.shows_with_stock_fill = true;
            finding.guesses.emplace_back("it fails with --fill stock too, which also starts from zeros. Is a "
                                         "tag read that was never written, such as the epilogue's?");
        }
    }
    merge(outcome, pass);
    outcome.timed_heap_size = std::max(outcome.timed_heap_size, pass.heap_size);
    if (!pass.finished)
        return;
    outcome.jumps_astray |= pass.jumps_astray;
    // A timed pass that saves time by unmapping less loses the utilization that unmapping earned.
    if (!pass.held.empty() && !plan.stock_fill)
        outcome.instant_util = std::min(outcome.instant_util, pass.instant_util);
    (as_stock ? outcome.stock_seconds : outcome.seconds)
        .push_back(pass.counted_seconds.value_or(pass.cpu_seconds));
    if (pass.counted_seconds) {
        outcome.clock_seconds = pass.cpu_seconds;
        outcome.instructions = pass.instructions;
    }
}

} // namespace

void add_timed_pass(TraceOutcome& outcome, const Program& program, std::span<const Trace> history,
                    const Plan& plan) {
    add_pass(outcome, program, history, plan, false);
}

void add_stock_timed_pass(TraceOutcome& outcome, const Program& program, std::span<const Trace> history,
                          const Plan& plan) {
    add_pass(outcome, program, history, plan, true);
}

} // namespace mdriver
