#include "mdriver/analysis/blame/contents.hpp"

#include "mdriver/judge/stock_session.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {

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
            const std::string_view harm = row_of(finding.symptom.value_or(finding.kind)).harm;
            if (passes && is_in_question(finding))
                finding.details.push_back(
                    formatted("{} and passes the trace, as --fill stock shows; a real program {}",
                              stock_driver_misses, harm.empty() ? "would crash" : harm));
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
