#include "mdriver/runner/program.hpp"

#include <algorithm>

namespace mdriver {

Job job_for(const Program& program, const Trace& trace, const Course& course) {
    Job job;
    job.request_count = static_cast<RequestIndex>(trace.requests.size());
    job.simulated = program.uses_simulated_heap();
    job.heap = {.base = program.low_heap ? low_heap_base : high_heap_base,
                .limit = program.low_heap ? std::min(course.heap_limit, low_heap_limit) : course.heap_limit,
                .dirty = job.simulated,
                .sparse = trace.largest_request > fully_checked_size,
                .watch = job.simulated};
    job.recipe = program.recipe.value_or(allocators::Recipe{});
    job.narrow = program.bits == 32;
    job.init_returns_bool = program.init_returns_bool;
    job.checkheap_returns_bool = program.checkheap_returns_bool;
    job.severities = course.severities;
    if (course.stock_fill)
        use_stock_fill(job, course);
    return job;
}

void use_stock_fill(Job& job, const Course& course) {
    job.heap.dirty = false;
    job.fill_once = true;
    job.fill = course.stock.contents;
    job.fill_limit = course.stock.fill_bytes != 0 ? course.stock.fill_bytes : UINT64_MAX;
}

} // namespace mdriver
