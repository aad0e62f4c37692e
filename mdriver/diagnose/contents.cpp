#include "mdriver/diagnose/contents.hpp"

namespace mdriver {
namespace {

/// A store that happens to write the stock driver's own byte, or beyond what that driver fills, is missed
/// by it. That is no sign of reading anything.
bool stock_fill_would_hide(const Finding& failure, const Trace& trace, const Course& course) {
    const Event& event = failure.event;
    if (failure.kind != Kind::payload_corrupted && failure.kind != Kind::realloc_lost_data)
        return false;
    if (course.stock.fill_bytes != 0 && event.address >= course.stock.fill_bytes)
        return true;
    return course.stock.contents == Fill::id_byte && event.block < trace.requests.size() &&
           event.value == (trace.requests[event.block].id & 0xFF);
}

} // namespace

void explain_contents(Finding& failure, const Program& program, const Trace& trace, const Course& course) {
    if (course.stock_fill || !program.uses_simulated_heap() || failure.step == Step::time ||
        failure.kind == Kind::stale_state || failure.kind == Kind::forged_score ||
        stock_fill_would_hide(failure, trace, course))
        return;
    // The verdict is already in, so a probe need not wait as long for a hang.
    Course hasty = course;
    hasty.limits.hang_seconds = hasty.limits.blocked_seconds = 0.25;

    if (!passes_with_stock_fill(program, trace, hasty))
        return;
    failure.depends_on_contents = true;
    Job zeroed = job_for(program, trace, course);
    zeroed.heap.dirty = false;
    if (fresh_pass(program, trace, zeroed, hasty, failure.step).is_sound()) {
        failure.details.emplace_back(
            "it reads memory that it never wrote, and relies on that being zero: the trace passes on a "
            "zeroed heap, as the stock driver's is (--fill stock)");
        failure.hints.emplace_back("mem_sbrk does not clear memory. Is a field read before it is written, or "
                                   "does a damaged tag lead to a place that is no field?");
    } else if (failure.kind != Kind::realloc_lost_data) {
        failure.details.emplace_back("it reads live payloads: the trace passes with the stock driver's "
                                     "contents (--fill stock), and fails with others");
        failure.hints.emplace_back("look for a tag or a link that is read from a block that is in use");
    }
}

} // namespace mdriver
