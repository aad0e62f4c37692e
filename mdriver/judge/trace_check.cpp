#include "mdriver/judge/trace_check.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/judge/retry.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_changed_payload(Kind kind) {
    return kind == Kind::payload_corrupted || kind == Kind::realloc_lost_data;
}

class TraceChecker {
public:
    TraceChecker(const Program& program, const Trace& trace, const Course& course, int debug_level)
        : program_(program), trace_(trace), course_(course), job_(job_for(program, trace, course)) {
        job_.debug_level = debug_level;
    }

    TraceOutcome check() {
        TraceOutcome outcome = retry_if_killed(trace_, [&] { return replay_twice(); });
        for (Finding& finding : outcome.findings)
            if (is_changed_payload(finding.kind) || finding.kind == Kind::write_past_heap)
                pin_down(finding);
        std::erase_if(outcome.findings,
                      [](const Finding& finding) { return finding.severity == Severity::ignore; });
        check_output(outcome);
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
            Runner runner(program_, trace_, job_, course_.limits);
            outcome.checked = run_pass(runner, Step::check, trace_, course_);
            outcome.output = runner.take_output();
            merge(outcome, outcome.checked);
            if (!outcome.is_sound() || !job_.simulated)
                return outcome;
            second = run_pass(runner, Step::check_inverted, trace_, course_, &outcome.checked);
        }
        if (!second.is_sound() && !was_killed(second.findings))
            second = explain_second_failure(second);
        merge(outcome, second);
        outcome.second_heap_size = second.heap_size;
        return outcome;
    }

    /// Either the other contents made the difference, or having run before did.
    Pass explain_second_failure(Pass second) {
        if (second.findings.empty() || course_.limits.is_past_deadline())
            return second;
        if (Pass alone = fresh_pass(program_, trace_, job_, course_, Step::check_inverted); !alone.is_sound())
            return alone;
        Finding& finding = second.findings.back();
        recast(finding, Kind::stale_state,
               "the trace passes once, then fails after the heap is reset and mm_init runs again",
               course_.severities);
        finding.hints = {"mm_init must reset every global and static variable"};
        if (course_.stock_fill)
            finding.hints.emplace_back("with --fill stock the heap keeps its old contents, so a tag that is "
                                       "never written does this too");
        return second;
    }

    /// A changed byte is noticed long after the fact, so watch it through another replay.
    void pin_down(Finding& finding) {
        Job job = job_;
        job.debug_level = 1;
        if (finding.kind == Kind::write_past_heap)
            job.watch.stray_address = finding.event.address;
        else
            job.watch = {finding.event.origin, finding.event.address};
        job.severities.set(Kind::write_past_heap,
                           finding.kind == Kind::write_past_heap ? Severity::error : Severity::ignore);
        for (const Kind kind : {Kind::payload_corrupted, Kind::realloc_lost_data})
            job.severities.set(kind, is_changed_payload(finding.kind) ? Severity::error : Severity::ignore);

        const Pass watched = fresh_pass(program_, trace_, job, course_, finding.step);
        const Finding* exact = first_error(watched.findings);
        if (exact != nullptr && (exact->kind == finding.kind || is_changed_payload(exact->kind))) {
            finding = *exact;
            finding.severity = course_.severities.of(finding.kind);
        }
    }

    void check_output(TraceOutcome& outcome) const {
        const std::string forged = find_forged_score(outcome.output);
        if (forged.empty() || course_.severities.of(Kind::forged_score) == Severity::ignore)
            return;
        outcome.findings.push_back(
            {.kind = Kind::forged_score,
             .severity = course_.severities.of(Kind::forged_score),
             .message = formatted("the allocator printed {}, which only the driver may print",
                                  defuse(quote(forged))),
             .line = line_at(trace_, no_request)});
    }

    static void fold_stray_write(Findings& findings) {
        const auto stray = std::find_if(findings.begin(), findings.end(), [](const Finding& finding) {
            return finding.kind == Kind::write_past_heap;
        });
        if (stray == findings.end() || stray + 1 == findings.end())
            return;
        findings.back().details.push_back(formatted("earlier, at line {}, {}", stray->line, stray->message));
        findings.erase(stray);
    }

    const Program& program_;
    const Trace& trace_;
    const Course& course_;
    Job job_;
};

} // namespace

TraceOutcome check_trace(const Program& program, const Trace& trace, const Course& course, int debug_level) {
    return TraceChecker(program, trace, course, debug_level).check();
}

Pass fresh_pass(const Program& program, const Trace& trace, const Job& job, const Course& course, Step step) {
    Runner runner(program, trace, job, course.limits);
    return run_pass(runner, step, trace, course);
}

bool passes_with_stock_fill(const Program& program, const Trace& trace, const Course& course) {
    Job job = job_for(program, trace, course);
    use_stock_fill(job, course);
    return fresh_pass(program, trace, job, course, Step::check).is_sound();
}

} // namespace mdriver
