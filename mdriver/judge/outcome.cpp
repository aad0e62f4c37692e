#include "mdriver/judge/outcome.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_close(std::uint64_t larger_heap, std::uint64_t smaller_heap) {
    return larger_heap - smaller_heap <= larger_heap / 1000;
}

} // namespace

std::uint64_t scored_heap_size(const TraceOutcome& outcome, const Plan& plan) {
    // A pass that saves heap by misplacing blocks is not believed, even where the stock driver would.
    const bool misplaces =
        has_kind(outcome.findings, Kind::overlap) || has_kind(outcome.findings, Kind::outside_heap);
    return is_close(outcome.heap_size, outcome.second_heap_size) || (plan.stock_fill && !misplaces)
               ? outcome.second_heap_size
               : outcome.heap_size;
}

bool heap_size_varies(const TraceOutcome& outcome, const Plan& plan) {
    const std::uint64_t least =
        std::min({outcome.checked.heap_size, outcome.second_heap_size,
                  outcome.timed_heap_size != 0 ? outcome.timed_heap_size : UINT64_MAX});
    return outcome.is_sound() && !plan.stock_fill && !is_close(scored_heap_size(outcome, plan), least);
}

void merge(TraceOutcome& outcome, const Pass& pass) {
    for (const Finding& finding : pass.findings)
        if (finding.severity != Severity::ignore && !has_kind(outcome.findings, finding.kind))
            outcome.findings.push_back(finding);
    outcome.finished = pass.finished;
    outcome.heap_size = std::max(outcome.heap_size, pass.heap_size);
}

} // namespace mdriver
