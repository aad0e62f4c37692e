#include "mdriver/runner/program.hpp"

#include "memlib/kinds/giant.hpp"

#include <algorithm>

namespace mdriver {

Job job_for(const Program& program, const Trace& trace, const Plan& plan) {
    const Course& course = plan.course;
    Job job;
    job.most_requests = job.request_count = static_cast<RequestIndex>(trace.requests.size());
    job.callee.simulated = program.uses_simulated_heap();
    job.heap = {.base = program.low_heap ? low_heap_base : high_heap_base,
                .limit = program.low_heap ? std::min(course.heap_limit, low_heap_limit) : course.heap_limit,
                .dirty = job.callee.simulated,
                .sparse = trace.largest_request > fully_checked_size,
                .watch = job.callee.simulated};
    job.callee.recipe = program.recipe.value_or(allocators::Recipe{});
    job.callee.narrow = program.bits == 32;
    job.callee.metered = program.metered;
    job.callee.calling = program.interface.calling;
    job.severities = course.severities;
    if (plan.stock_fill)
        use_stock_fill(job, course);
    job.heap.dirty &= !plan.zeroed_heap;
    job.callee.calling.checks_every_request =
        !program.recipe && course.interface.calling.checks_every_request;
    job.heap.kind = program.heap_kind;
    if (job.heap.kind != memlib::Kind::sbrk)
        job.heap.dirty = job.heap.watch = false;
    if (job.heap.kind == memlib::Kind::giant) {
        job.heap.base = plan.at_native_address ? high_heap_base : memlib::giant_base;
        job.heap.limit = plan.at_native_address ? course.heap_limit : memlib::giant_limit;
        job.heap.budget = plan.at_native_address ? course.heap_limit + MiB : course.giants.memory;
        job.check.fill_limit = memlib::Giant::page_size;
    }
    return job;
}

void use_stock_fill(Job& job, const Course& course) {
    const StockDriver& stock = course.stock;
    job.check.stock = true;
    job.heap.dirty = job.callee.simulated && stock.heap_byte != 0;
    job.heap.byte = stock.heap_byte;
    job.check.refreshes_heap = false;
    job.check.keeps_heap = stock.keeps_heap && stock.heap_byte == 0;
    job.check.fill = stock.contents;
    job.check.fill_limit = stock.fill_bytes != 0 ? stock.fill_bytes : UINT64_MAX;
    job.check.fills_both_ends = stock.fills_both_ends;
    job.check.checks_on_free = stock.checks_on_free;
}

} // namespace mdriver
