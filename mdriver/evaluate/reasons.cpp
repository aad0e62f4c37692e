#include "mdriver/evaluate/reasons.hpp"

#include "mdriver/judge/pass.hpp"
#include "mdriver/toolchain/built_in.hpp"

namespace mdriver {
namespace {

Reasons from_outside(const Trace& trace, Log log, const Runner& runner) {
    Reasons reasons;
    std::uint64_t heap_size = runner.status().initial_heap_size;
    for (RequestIndex index = 0; index < log.size(); ++index) {
        const Request& request = trace.requests[index];
        reasons.growths += log[index].heap_size > std::exchange(heap_size, log[index].heap_size) ? 1 : 0;
        if (request.prior != no_request && yields_payload(request) &&
            log[index].address != log[request.prior].address) {
            ++reasons.realloc_moves;
            reasons.bytes_moved += std::min<std::uint64_t>(request.size, trace.requests[request.prior].size);
        }
    }
    return reasons;
}

} // namespace

std::optional<Reasons> find_reasons(const Program& program, const Trace& trace, const Plan& plan) {
    const bool built_in = program.recipe.has_value();
    Job job = job_for(program, trace, plan);
    job.census.after = peak_request(trace);
    Runner runner(built_in ? counting_program(program) : program, trace, job, plan);
    const Pass pass = run_pass(runner, built_in ? Step::inspect : Step::check);
    if (!pass.is_sound())
        return std::nullopt;
    Reasons reasons = from_outside(trace, runner.log(), runner);
    if (built_in) {
        const Census& census = runner.status().census;
        reasons.inside = {.tags = census.tags,
                          .padding = census.used - census.tags - trace.peak_payload,
                          .free = pass.heap_size - census.used,
                          .counts = runner.status().counts};
    }
    return reasons;
}

RequestIndex peak_request(const Trace& trace) {
    std::uint64_t live = 0;
    RequestIndex index = 0;
    for (const Request& request : trace.requests) {
        live += request.size -
                (request.prior == no_request ? 0 : std::uint64_t{trace.requests[request.prior].size});
        if (live == trace.peak_payload)
            break;
        ++index;
    }
    return index;
}

} // namespace mdriver
