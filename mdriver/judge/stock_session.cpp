#include "mdriver/judge/stock_session.hpp"

namespace mdriver {

StockSession::StockSession(const Program& program, std::span<const Trace> traces, const Plan& plan,
                           int debug_level)
    : program_(program), traces_(traces), plan_(plan), debug_level_(debug_level) {}

TraceOutcome StockSession::replay(std::size_t trace) {
    const Trace& replayed = traces_[trace];
    Job job = job_for(program_, replayed, plan_);
    use_stock_fill(job, plan_.course);
    job.check.debug_level = debug_level_;
    for (const Trace& other : traces_) {
        job.most_requests = std::max(job.most_requests, static_cast<RequestIndex>(other.requests.size()));
        job.heap.sparse |= other.largest_request > fully_checked_size;
    }
    if (!runner_ || !runner_->load(replayed, job))
        runner_.emplace(program_, replayed, job, plan_);

    TraceOutcome outcome;
    outcome.checked = run_pass(*runner_, Step::check);
    outcome.output = runner_->take_output();
    merge(outcome, outcome.checked);
    std::vector<Step> steps(static_cast<std::size_t>(plan_.course.stock.filled_passes) - 1, Step::check);
    steps.insert(steps.end(), {Step::check_inverted, Step::time});
    for (const Step step : steps) {
        if (!outcome.is_sound())
            break;
        if (step == Step::time)
            runner_->run(Step::prepare);
        const Pass pass = run_pass(*runner_, step, &outcome.checked);
        merge(outcome, pass);
        if (step == Step::check_inverted) {
            outcome.second_heap_size = pass.heap_size;
            outcome.instant_util = pass.instant_util;
            outcome.held = pass.held;
        }
    }
    runner_->take_output();
    if (!outcome.is_sound())
        runner_.reset();
    return outcome;
}

bool passes_with_stock_fill(const Program& program, const Trace& trace, const Plan& plan) {
    return StockSession(program, {&trace, 1}, plan).replay(0).is_sound();
}

} // namespace mdriver
