#include "mdriver/judge/trace_check.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/judge/retry.hpp"
#include "mdriver/judge/stock_session.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_changed_payload(Kind kind) {
    return has_trait(kind, Trait::changed_payload);
}

void check_output(TraceOutcome& outcome, const Trace& trace, const Plan& plan) {
    const std::string forged = find_forged_score(outcome.output);
    if (forged.empty() || plan.course.severities.of(Kind::forged_score) == Severity::ignore)
        return;
    outcome.findings.push_back(
        {.kind = Kind::forged_score,
         .severity = plan.course.severities.of(Kind::forged_score),
         .message =
             formatted("the allocator printed {}, which only the driver may print", defuse(quote(forged))),
         .line = line_at(trace, no_request)});
}

class TraceChecker {
public:
    TraceChecker(const Program& program, const Trace& trace, const Plan& plan, int debug_level)
        : program_(program), trace_(trace), plan_(plan), job_(job_for(program, trace, plan)) {
        job_.check.debug_level = debug_level;
    }

    TraceOutcome check() {
        TraceOutcome outcome = retry_if_killed(trace_, [&] { return replay_twice(); });
        for (Finding& finding : outcome.findings)
            if (is_changed_payload(finding.kind) || finding.kind == Kind::write_past_heap)
                pin_down(finding);
        std::erase_if(outcome.findings,
                      [](const Finding& finding) { return finding.severity == Severity::ignore; });
        check_output(outcome, trace_, plan_);
        // Beside an error, a stray write is a symptom and no warning of its own.
        if (const Finding* error = first_error(outcome.findings);
            error != nullptr && error->kind != Kind::write_past_heap)
            fold_stray_write(outcome.findings);
        return outcome;
    }

private:
    TraceOutcome replay_twice() {
        TraceOutcome outcome;
        Pass second;
        {
            Runner runner(program_, trace_, job_, plan_);
            outcome.checked = run_pass(runner, Step::check);
            outcome.output = runner.take_output();
            merge(outcome, outcome.checked);
            if (!outcome.is_sound() || !job_.callee.simulated)
                return outcome;
            second = run_pass(runner, Step::check_inverted, &outcome.checked);
        }
        if (!second.is_sound() && !was_killed(second.findings))
            second = explain_second_failure(second);
        merge(outcome, second);
        outcome.second_heap_size = second.heap_size;
        outcome.instant_util = second.instant_util;
        outcome.held = second.held;
        return outcome;
    }

    /// Either the other contents made the difference, or having run before did.
    Pass explain_second_failure(Pass second) {
        if (second.findings.empty() || plan_.is_past_deadline())
            return second;
        if (Pass alone = fresh_pass(program_, trace_, job_, plan_, Step::check_inverted); !alone.is_sound())
            return alone;
        Finding& finding = second.findings.back();
        const std::string init = program_.interface.name_of("init");
        recast(finding, Kind::stale_state,
               formatted("the trace passes once, then fails after the heap is reset and {} runs again", init),
               plan_.course.severities);
        finding.guesses = {init + " must reset every global and static variable"};
        if (plan_.stock_fill)
            finding.hints.emplace_back("with --fill stock the heap keeps its old contents, so a tag that is "
                                       "never written does this too");
        return second;
    }

    /// A changed byte is noticed long after the fact, so watch it through another replay.
    void pin_down(Finding& finding) {
        Job job = job_;
        job.check.debug_level = 1;
        if (finding.kind == Kind::write_past_heap)
            job.watch.byte.stray_address = finding.event.address;
        else
            job.watch.byte = {finding.event.origin, finding.event.address};
        job.severities.set(Kind::write_past_heap,
                           finding.kind == Kind::write_past_heap ? Severity::error : Severity::ignore);
        for (const Kind kind : {Kind::payload_corrupted, Kind::realloc_lost_data})
            job.severities.set(kind, is_changed_payload(finding.kind) ? Severity::error : Severity::ignore);

        const Pass watched = fresh_pass(program_, trace_, job, plan_, finding.step);
        const Finding* exact = first_error(watched.findings);
        if (exact != nullptr && (exact->kind == finding.kind || is_changed_payload(exact->kind))) {
            finding = *exact;
            finding.severity = plan_.course.severities.of(finding.kind);
        }
    }

    static void fold_stray_write(Findings& findings) {
        const auto stray = ranges::find_if(
            findings, [](const Finding& finding) { return finding.kind == Kind::write_past_heap; });
        if (stray == findings.end() || stray + 1 == findings.end())
            return;
        findings.back().details.push_back(formatted("earlier, at line {}, {}", stray->line, stray->message));
        findings.erase(stray);
    }

    const Program& program_;
    const Trace& trace_;
    const Plan& plan_;
    Job job_;
};

bool could_need_zeros(const Finding& failure, const Program& program, const Plan& plan) {
    const bool ran_out_of_time =
        failure.kind == Kind::timeout && failure.event.value != static_cast<int>(Overrun::hang);
    return program.heap_kind == memlib::Kind::sbrk && !program.recipe && !plan.stock_fill &&
           !plan.zeroed_heap && !ran_out_of_time && has_trait(failure.kind, Trait::may_need_zeros) &&
           !plan.is_past_deadline();
}

TraceOutcome check_on_zeros(const Program& program, const Trace& trace, Plan plan, int debug_level) {
    plan.zeroed_heap = true;
    plan.hang_seconds = std::min(plan.hang_seconds, 0.5);
    TraceOutcome outcome = TraceChecker(program, trace, plan, debug_level).check();
    outcome.on_zeroed_heap = true;
    return outcome;
}

/// `symptom` is what happens on the dirty heap.
void add_uninitialized_read(TraceOutcome& outcome, const Finding& symptom, const Plan& plan) {
    const Severity severity = plan.course.severities.of(Kind::uninitialized_read);
    if (severity != Severity::ignore)
        outcome.findings.push_back(
            {.kind = Kind::uninitialized_read,
             .severity = severity,
             .message = "the allocator reads memory that it never wrote, and relies on that being zero",
             .details = {"the course's heap starts as zeros, so it works there; on one that does not, " +
                         symptom.message},
             .hints = {"set every field of a new block or table before it is read"},
             .line = symptom.line,
             .event = {.place = symptom.event.place, .request = symptom.event.request}});
}

} // namespace

TraceOutcome check_trace(const Program& program, const Trace& trace, const Plan& plan, int debug_level) {
    TraceOutcome dirty = TraceChecker(program, trace, plan, debug_level).check();
    const auto failure = ranges::find_if(
        dirty.findings, [](const Finding& finding) { return finding.severity == Severity::error; });
    if (failure == dirty.findings.end() || !could_need_zeros(*failure, program, plan))
        return dirty;
    TraceOutcome zeroed = check_on_zeros(program, trace, plan, debug_level);
    if (const Finding* other = first_error(zeroed.findings); !zeroed.is_sound()) {
        // If it gets further there, the earlier failure came of the habit and this one is the bug.
        const bool is_later = other != nullptr && other->event.request + 1 > failure->event.request + 1 &&
                              other->kind != Kind::timeout && plan.course.stock.heap_byte == 0;
        return is_later ? zeroed : dirty;
    }
    if (plan.course.stock.heap_byte == 0 && passes_with_stock_fill(program, trace, plan)) {
        add_uninitialized_read(zeroed, *failure, plan);
        return zeroed;
    }
    failure->needs_zeros = true;
    failure->details.push_back(formatted(
        "it reads memory that it never wrote, and relies on that being zero. {}",
        plan.course.stock.heap_byte != 0 ? "This course's heap does not start as zeros"
                                         : "The course's own driver fails it too, as that replays a "
                                           "trace on the heap of the replay before"));
    failure->guesses.emplace_back("mem_sbrk does not clear memory. Is a field read before it is written, or "
                                  "does a damaged tag lead to a place that is no field?");
    return dirty;
}

void recheck_on_zeros(TraceOutcome& outcome, const Program& program, const Trace& trace, const Plan& plan) {
    if (outcome.on_zeroed_heap || program.heap_kind != memlib::Kind::sbrk ||
        plan.course.stock.heap_byte != 0 || plan.is_past_deadline())
        return;
    const TraceOutcome zeroed = check_on_zeros(program, trace, plan, 1);
    if (!zeroed.is_sound() || heap_size_varies(zeroed, plan) ||
        zeroed.checked.log_digest == outcome.checked.log_digest)
        return;
    const auto last = static_cast<RequestIndex>(trace.requests.size() - 1);
    add_uninitialized_read(
        outcome,
        {.message = formatted("its heap is {} and not {}", format_size(outcome.checked.heap_size),
                              format_size(zeroed.heap_size)),
         .event = {.place = Place::request, .request = last}},
        plan);
    outcome.on_zeroed_heap = true;
    outcome.checked = zeroed.checked;
    outcome.second_heap_size = zeroed.second_heap_size;
    outcome.heap_size = std::max(zeroed.heap_size, outcome.timed_heap_size);
}

std::vector<TraceOutcome> check_as_stock(const Program& program, std::span<const Trace> traces,
                                         const Plan& plan, int debug_level) {
    std::vector<TraceOutcome> outcomes;
    StockSession session(program, traces, plan, debug_level);
    for (const Trace& trace : traces) {
        TraceOutcome& outcome =
            outcomes.emplace_back(retry_if_killed(trace, [&] { return session.replay(outcomes.size()); }));
        check_output(outcome, trace, plan);
        if (outcome.is_sound() || outcome.findings.empty() || plan.is_past_deadline())
            continue;
        // A failure that needs no history can be explained, debugged and shrunk.
        if (TraceOutcome alone = check_trace(program, trace, plan, debug_level); !alone.is_sound())
            outcome = std::move(alone);
        else
            outcome.findings.back().details.emplace_back(
                "this happens only with what earlier replays left in the heap and in the globals, as under "
                "the course's own driver");
    }
    return outcomes;
}

bool keeps_data_outside_heap(const Program& program, const Trace& trace, const TraceOutcome& outcome,
                             const Plan& plan) {
    const bool wrote_outside =
        outcome.checked.used_deep_stack || has_kind(outcome.findings, Kind::write_past_heap);
    if (!wrote_outside || plan.course.severities.of(Kind::data_outside_heap) == Severity::ignore)
        return false;
    Job job = job_for(program, trace, plan.on_zeros(outcome.on_zeroed_heap));
    const auto is_as_good = [&](bool wipes_outside) {
        job.check.wipes_outside = wipes_outside;
        const Pass pass = fresh_pass(program, trace, job, plan, Step::check);
        return (pass.is_sound() && pass.heap_size < outcome.heap_size + outcome.heap_size / 4) ||
               was_killed(pass.findings) || plan.is_past_deadline();
    };
    return !is_as_good(true) && is_as_good(false);
}

Pass fresh_pass(const Program& program, const Trace& trace, const Job& job, const Plan& plan, Step step) {
    Runner runner(program, trace, job, plan);
    return run_pass(runner, step);
}

} // namespace mdriver
