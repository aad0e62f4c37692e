#include "mdriver/judge/trace_check.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/runner/work.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <csignal>

namespace mdriver {
namespace {

bool has_kind(const Findings& findings, Kind kind) {
    return std::any_of(findings.begin(), findings.end(),
                       [&](const Finding& finding) { return finding.kind == kind; });
}

bool is_changed_payload(Kind kind) {
    return kind == Kind::payload_corrupted || kind == Kind::realloc_lost_data;
}

void merge(TraceOutcome& outcome, const Pass& pass) {
    for (const Finding& finding : pass.findings)
        if (finding.severity != Severity::ignore && !has_kind(outcome.findings, finding.kind))
            outcome.findings.push_back(finding);
    outcome.finished = pass.finished;
    outcome.heap_size = std::max(outcome.heap_size, pass.heap_size);
}

/// Makes the finding one of `kind`, with what it said before as its first detail.
void recast(Finding& finding, Kind kind, std::string message, const Course& course) {
    finding.details.insert(finding.details.begin(), std::exchange(finding.message, std::move(message)));
    finding.kind = kind;
    finding.severity = course.severities.of(kind);
}

std::uint64_t out_of_memory_kills() {
    if (!is_file("/proc/vmstat"))
        return 0;
    const Strings fields = words(read_file("/proc/vmstat"));
    const auto name = std::find(fields.begin(), fields.end(), "oom_kill");
    return fields.end() - name < 2 ? 0 : parse_count(name[1]).value_or(0);
}

/// These signals come from outside, unless the allocator sends them every time.
bool was_killed(const Findings& findings) {
    return std::any_of(findings.begin(), findings.end(), [](const Finding& finding) {
        return finding.kind == Kind::crash &&
               (finding.event.value == SIGKILL || finding.event.value == SIGTERM);
    });
}

template <class Attempt>
auto retry_if_killed(const Trace& trace, Attempt attempt) {
    auto result = attempt();
    if (!was_killed(result.findings))
        return result;
    const std::uint64_t kills = out_of_memory_kills();
    result = attempt();
    if (was_killed(result.findings) && out_of_memory_kills() != kills)
        throw MachineError(formatted("the machine ran out of memory while replaying {}", trace.path));
    return result;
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
               "the trace passes once, then fails after the heap is reset and mm_init runs again", course_);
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

Pass timed_pass(const TraceOutcome& outcome, const Program& program, const Trace& trace,
                const Course& course) {
    Job job = job_for(program, trace, course);
    job.heap.dirty = job.heap.watch = false;
    job.expected_heap = outcome.heap_size;
    job.canary_seed = course.stock_fill ? 0 : secret_number() | 1;
    Runner runner(program, trace, job, course.limits);
    if (runner.run(Step::prepare).how != Ending::How::answered)
        throw MachineError(formatted("cannot prepare the memory for timing {}", trace.path));

    double overhead = 1;
    for (int round = 0; round < 4; ++round) {
        const double start = runner.now();
        runner.run(Step::idle);
        overhead = std::min(overhead, runner.now() - start);
    }
    Pass pass = run_pass(runner, Step::time, trace, course, &outcome.checked);
    constexpr double least_per_request = 1e-9;
    pass.cpu_seconds =
        std::max(pass.cpu_seconds - overhead, least_per_request * static_cast<double>(trace.requests.size()));
    if (program.metered)
        pass.cpu_seconds =
            seconds_per_work * static_cast<double>(std::min(runner.status().work, UINT64_MAX / 2) +
                                                   work_per_request * trace.requests.size());
    return pass;
}

/// A timed pass cannot be debugged. A checked one with the stock driver's contents starts from zeros too.
bool shows_with_stock_fill(const Program& program, const Trace& trace, const Course& course) {
    if (course.stock_fill || !program.uses_simulated_heap() || course.limits.is_past_deadline())
        return false;
    return !passes_with_stock_fill(program, trace, course) && !course.limits.is_past_deadline();
}

bool is_close(std::uint64_t larger_heap, std::uint64_t smaller_heap) {
    return larger_heap - smaller_heap <= larger_heap / 1000;
}

} // namespace

TraceOutcome check_trace(const Program& program, const Trace& trace, const Course& course, int debug_level) {
    return TraceChecker(program, trace, course, debug_level).check();
}

std::uint64_t scored_heap_size(const TraceOutcome& outcome, const Course& course) {
    return is_close(outcome.heap_size, outcome.second_heap_size) || course.stock_fill
               ? outcome.second_heap_size
               : outcome.heap_size;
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

bool heap_size_varies(const TraceOutcome& outcome, const Course& course) {
    const std::uint64_t least = std::min(outcome.checked.heap_size, outcome.second_heap_size);
    return outcome.is_sound() && !course.stock_fill && !is_close(scored_heap_size(outcome, course), least);
}

void add_timed_pass(TraceOutcome& outcome, const Program& program, const Trace& trace, const Course& course) {
    Pass pass = retry_if_killed(trace, [&] { return timed_pass(outcome, program, trace, course); });
    std::erase_if(pass.findings,
                  [&](const Finding& finding) { return has_kind(outcome.findings, finding.kind); });
    for (Finding& finding : pass.findings) {
        if (finding.kind >= Kind::returned_null && finding.kind <= Kind::realloc_lost_data)
            recast(finding, Kind::inconsistent,
                   "the trace passes when it is checked, but not when it is timed", course);
        else
            finding.details.emplace_back("this happened only in a timed pass, where the heap starts as zeros "
                                         "and payloads are not filled");
        if (finding.severity == Severity::error && shows_with_stock_fill(program, trace, course)) {
            finding.shows_with_stock_fill = true;
            finding.hints.emplace_back("it fails with --fill stock too, which also starts from zeros. Is a "
                                       "tag read that was never written, such as the epilogue's?");
        }
    }
    merge(outcome, pass);
    if (pass.finished)
        outcome.seconds.push_back(pass.cpu_seconds);
}

} // namespace mdriver
