#include "mdriver/judge/pass.hpp"

#include "mdriver/judge/events.hpp"
#include "mdriver/judge/placement.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/runner/clocks.hpp"
#include "mdriver/support/digest.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace mdriver {
namespace {

/// mm_init comes first. Within a request, what the allocator did precedes what it returned, and both
/// precede what the runner went on to find.
std::pair<std::uint32_t, int> position(const Finding& finding) {
    const bool is_placement = has_trait(finding.kind, Trait::misplacement);
    const bool seen_before_call =
        finding.kind == Kind::payload_corrupted && finding.event.block != finding.event.request;
    const int order = finding.event.place == Place::request ? 0 : is_placement ? 1 : seen_before_call ? 2 : 3;
    return {finding.event.request + 1, order};
}

Findings events_of(const Runner& runner) {
    Findings findings;
    for (std::size_t kind = 0; kind < kind_names.size(); ++kind)
        if (const Event& event = runner.status().events[kind]; event.happened != 0)
            findings.push_back(describe_event(static_cast<Kind>(kind), event, runner));
    return findings;
}

void settle(Findings& findings, Step step, const Trace& trace, const Job& job) {
    for (Finding& finding : findings) {
        finding.severity = job.severities.of(finding.kind);
        finding.line = line_at(trace, finding.event.request);
        finding.step = step;
        finding.on_zeroed_heap = step != Step::time && !job.heap.dirty && !job.check.stock;
    }
    std::erase_if(findings, [](const Finding& finding) { return finding.severity == Severity::ignore; });
    ranges::stable_sort(findings,
                        [](const auto& left, const auto& right) { return position(left) < position(right); });
    // What follows an error is its consequence.
    if (const Finding* error = first_error(findings))
        findings.resize(static_cast<std::size_t>(error - findings.data()) + 1);
}

/// Utah's measure, from the product of (live payload + 1) / (held + 1) over all requests. It takes the root
/// of that product's power of two, and none of the rest.
double instant_util(const Runner& runner) {
    const std::vector<Request>& requests = runner.trace().requests;
    std::uint64_t live = 0;
    double product = 1;
    double scale = 0; // The power of two that has been taken out of it.
    for (RequestIndex index = 0; index < requests.size(); ++index) {
        const Request& request = requests[index];
        live +=
            request.size - (request.prior == no_request ? 0 : std::uint64_t{requests[request.prior].size});
        product *= static_cast<double>(live + 1) / static_cast<double>(runner.held_after(index) + 1);
        if (product < 0x1p-512) {
            product *= 0x1p512;
            scale -= 512;
        }
    }
    int exponent = 0;
    const double rest = std::frexp(product, &exponent);
    const double util = rest * std::exp2((scale + exponent) / static_cast<double>(requests.size()));
    return util > 0 ? std::min(util, 1.0) : 0;
}

/// A stock driver does not look at the blocks of the passes that it only measures.
Job as_judged(Job job, Step step) {
    for (const KindRow& row : kind_table)
        if (job.check.stock && step != Step::check && job.severities.is_error(row.kind) &&
            has_trait(row.kind, Trait::misplacement) && !has_trait(row.kind, Trait::ends_pass))
            job.severities.set(row.kind, Severity::warning);
    return job;
}

} // namespace

Job job_to_repeat(const Finding& finding, const Program& program, const Trace& trace, const Plan& plan) {
    Job job = job_for(program, trace, plan);
    job.heap.dirty &= !finding.on_zeroed_heap;
    return job;
}

Pass run_pass(Runner& runner, Step step, const Pass* judged) {
    const Trace& trace = runner.trace();
    const Plan& plan = runner.plan();
    const Job job = as_judged(runner.job(), step);
    PlacementJudge judge(trace, job, plan.course, runner.interface());
    const double start_cpu = runner.cpu_seconds();
    const double start = runner.now();
    // A misplaced block often leads to a hang, which need not be waited for.
    const Ending ending = runner.run(
        step, [&] { return step == Step::time || judged != nullptr || judge.advance(runner.log()); });

    const double answered = runner.now();
    const Log log = runner.log();
    Pass pass{.finished = ending.how == Ending::How::answered && runner.finished(),
              .log_digest = secret_digest({reinterpret_cast<const char*>(log.data()), log.size_bytes()})};
    if (judged != nullptr && pass.finished && pass.log_digest == judged->log_digest) {
        pass.heap_size = judged->heap_size;
    } else {
        judge.advance(log);
        pass.heap_size = judge.heap_size();
    }
    if (memlib::takes_memory_back(job.heap.kind) && pass.finished) {
        for (RequestIndex index = 0; index < log.size(); ++index)
            pass.held.push_back(runner.held_after(index));
        pass.heap_size = std::min(
            std::max(pass.held.empty() ? 0 : ranges::max(pass.held), trace.peak_payload), job.heap.limit);
    }
    if (pass.finished && (step == Step::check_inverted || !pass.held.empty()))
        pass.instant_util = instant_util(runner);
    pass.used_deep_stack = runner.status().used_deep_stack != 0;
    pass.heap_size =
        std::max(pass.heap_size, std::min<std::uint64_t>(runner.status().heap_before_reset, job.heap.limit));
    // CPU time is read only now, so that answering early and working on gains nothing, or at most a tick.
    const double cpu = runner.cpu_seconds() - start_cpu;
    pass.cpu_seconds = timekeeping().by == Timekeeping::By::cpu
                           ? cpu
                           : std::max(answered - start, cpu - 2 * timekeeping().cpu_step);

    pass.findings = events_of(runner);
    const auto has = [&](auto test) { return ranges::any_of(pass.findings, test); };
    if (const auto index = judge.null_at();
        index && !has([](const Finding& found) { return found.kind == Kind::returned_null; }))
        pass.findings.push_back(
            describe_event(Kind::returned_null, {.place = Place::driver, .request = *index}, runner));
    append(pass.findings, judge.findings());
    pass.finished &= !judge.null_at();
    const Severities& severities = job.severities;
    if (!pass.finished && !has([&](const Finding& found) {
            return has_trait(found.kind, Trait::ends_pass) || severities.is_error(found.kind);
        }))
        pass.findings.push_back(describe_ending(ending, runner));
    if (plan.after_hang && has([](const Finding& found) { return found.kind == Kind::timeout; }))
        plan.after_hang->has_hung = true;
    settle(pass.findings, step, trace, job);
    return pass;
}

} // namespace mdriver
