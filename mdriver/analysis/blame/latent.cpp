#include "mdriver/analysis/blame/latent.hpp"

#include "mdriver/analysis/blame/request_view.hpp"
#include "mdriver/analysis/layout/study.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::string after(const Trace& trace, RequestIndex request, const Program& program) {
    const std::string call = call_at(trace, request, program.interface);
    return request == no_request
               ? call
               : formatted("{} at line {} of {}", call, line_at(trace, request), printable(trace.name));
}

std::string run_mm_check(const Program& program, const Trace& trace, const Plan& plan) {
    Job job = job_for(program, trace, plan);
    job.callee.calls_mm_check = true;
    job.check.debug_level = 2;
    job.severities.set(Kind::checkheap_failed, Severity::error);
    Runner runner(program, trace, job, plan);
    const Pass pass = run_pass(runner, Step::check);
    const Finding* failure = first_error(pass.findings);
    if (failure == nullptr || failure->event.place != Place::checkheap ||
        (failure->kind == Kind::timeout && plan.is_past_deadline()))
        return "";
    const Strings printed = split(trim(runner.take_output()), '\n');
    const bool returned = failure->kind == Kind::checkheap_failed;
    return formatted(
        "mm_check {} after {}{}{}",
        returned                         ? "returned 0"
        : failure->kind == Kind::timeout ? "did not return"
        : failure->kind == Kind::exited  ? "exited"
                                         : "crashed",
        after(trace, failure->event.request, program),
        printed.empty() || printed.back().empty() ? "" : ", and last printed " + quote(printed.back()),
        returned && failure->event.request == no_request ? ". It should return nonzero for a sound heap"
                                                         : "");
}

/// A sound allocator may break any rule that we thought of. So a breach is told only if more requests, made
/// after it, lead to a failure or to a heap far larger than all that it holds.
bool leads_to_harm(const Breach& breach, const Program& program, const Trace& trace, const Plan& plan) {
    constexpr std::size_t workout = 20'000;
    constexpr std::uint64_t far_more = 10;
    const RequestIndex kept = breach.request + 1;
    const Trace longer = with_workout(trace, kept, {workout, kept});
    Runner runner(program, longer, job_for(program, longer, plan), plan);
    const Pass pass = run_pass(runner, Step::check);
    const Finding* failure = first_error(pass.findings);
    const bool ran_out =
        failure != nullptr && failure->kind == Kind::returned_null && failure->event.value > 0;
    if (breach.rule != Rule::leaked && failure != nullptr && !ran_out)
        return !row_of(failure->kind).harm.empty() && !plan.is_past_deadline();
    const std::uint64_t before =
        kept != 0 && kept <= runner.log().size() ? runner.log()[kept - 1].heap_size : 0;
    return (breach.rule == Rule::leaked || breach.rule == Rule::unlisted) &&
           pass.heap_size > before + far_more * longer.peak_payload;
}

class LearnedChecker {
public:
    LearnedChecker(const Program& program, const Build& traced, const Plan& plan)
        : program_(program), traced_(traced), plan_(plan), study_(traced.program.value(), plan) {}

    std::string check(const Trace& trace) {
        const Program& traced = traced_.program.value();
        const Recording recording = record_run(traced, trace, job_for(traced, trace, plan_), plan_, {});
        const auto format = study_.format(&recording);
        if (!format || format->is_guess)
            return "";
        for (const Breach& breach : first_breaches(recording, *format))
            if (!harmless_.contains(breach.rule) && !plan_.is_past_deadline()) {
                if (leads_to_harm(breach, program_, trace, plan_))
                    return formatted(
                        "{} {}. The trace passes, but more requests after that one do harm",
                        after(trace, breach.request, program_),
                        RequestView(recording, *format, breach.request, traced_).text().tell(breach));
                if (study_.habits(*format).contains(breach.rule))
                    harmless_.insert(breach.rule);
            }
        return "";
    }

private:
    /// One of each rule, with those that always do harm first.
    static Breaches first_breaches(const Recording& recording, const BlockFormat& format) {
        Breaches first;
        std::set<std::pair<Rule, bool>> seen;
        for (HeapWatch watch(recording, format); watch.step();)
            for (const Breach& breach : watch.breaches())
                if (breach.rule <= Rule::leaked && breach.rule != Rule::no_prologue &&
                    seen.insert({breach.rule, breach.is_harmless_unread}).second)
                    first.push_back(breach);
        std::stable_partition(first.begin(), first.end(),
                              [](const Breach& breach) { return breach.is_harmful(); });
        return first;
    }

    const Program& program_;
    const Build& traced_;
    const Plan& plan_;
    Study study_;
    RuleSet harmless_;
};

} // namespace

std::vector<LatentFault> look_for_latent_faults(const BuiltAllocator& allocator,
                                                const std::vector<const Trace*>& sound, Plan plan) {
    constexpr double for_each_checker = 20;
    const Program& program = allocator.program();
    plan.after_hang = nullptr;
    Replayer replayer(allocator, plan, 1);
    std::vector<LatentFault> faults;
    const auto add_first = [&](const std::function<std::string(const Trace&)>& check) {
        for (const Trace* trace : sound) {
            if (replayer.plan().is_past_deadline())
                return;
            if (std::string note = check(*trace); !note.empty())
                return faults.push_back({trace, std::move(note)});
        }
    };
    replayer.allow_seconds(for_each_checker);
    if (program.interface.calling.has_mm_check)
        add_first([&](const Trace& trace) { return run_mm_check(program, trace, replayer.plan()); });
    replayer.allow_seconds(for_each_checker);
    if (const Build& traced = replayer.build(Debugging::traced); traced.program) {
        LearnedChecker checker(program, traced, replayer.plan());
        add_first([&](const Trace& trace) { return checker.check(trace); });
    }
    return faults;
}

} // namespace mdriver
