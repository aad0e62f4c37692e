#include "mdriver/analysis/blame/contents.hpp"

#include "mdriver/judge/stock_session.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::string_view harm_of(const Finding& failure) {
    const std::string_view harm = row_of(failure.symptom.value_or(failure.kind)).harm;
    return harm.empty() ? "would crash" : harm;
}

} // namespace

void explain_contents(Finding& failure, const Program& program, const Trace& trace, const Plan& plan) {
    // A stock driver misses most changed bytes, which is no sign of reading anything.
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

void compare_with_stock(std::vector<TraceOutcome>& outcomes, const Program& program,
                        std::span<const Trace> traces, const Plan& plan) {
    constexpr auto patience = std::chrono::seconds(3);
    const auto is_in_question = [](const Finding& finding) {
        return finding.severity == Severity::error && has_trait(finding.kind, Trait::stock_may_miss) &&
               !finding.needs_zeros;
    };
    const auto needs_verdict = [&](const TraceOutcome& outcome) {
        return outcome.on_zeroed_heap || ranges::any_of(outcome.findings, is_in_question);
    };
    const auto count = static_cast<std::size_t>(
        outcomes.rend() - std::find_if(outcomes.rbegin(), outcomes.rend(), needs_verdict));
    Plan limited = plan.waiting_only(0.25);
    const auto soon = std::chrono::steady_clock::now() + patience;
    limited.deadline = std::min(soon, plan.deadline.value_or(soon));
    StockSession session(program, traces, limited);
    for (std::size_t trace = 0; trace < count; ++trace) {
        const bool passes = session.replay(trace).is_sound();
        if (limited.is_past_deadline())
            return;
        for (Finding& finding : outcomes[trace].findings) {
            if (passes && is_in_question(finding))
                finding.details.push_back(formatted("the stock driver misses this and passes the trace, as "
                                                    "--fill stock shows; a real program {}",
                                                    harm_of(finding)));
            if (!passes && finding.kind == Kind::uninitialized_read)
                finding.details.emplace_back(
                    "the stock driver fails this trace, as it leaves the trace before in the heap");
        }
        // From here on, it would have given up or be in another state.
        if (!passes)
            return;
    }
}

} // namespace mdriver
