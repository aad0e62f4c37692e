#include "mdriver/runner/child/payloads.hpp"
#include "mdriver/runner/child/probes.hpp"
#include "mdriver/runner/child/profiler.hpp"
#include "mdriver/runner/child/ranges.hpp"
#include "mdriver/runner/child/steps.hpp"
#include "mdriver/runner/child/surveyor.hpp"

#include <algorithm>
#include <bit>
#include <sys/mman.h>
#include <unistd.h>

namespace mdriver::child {
namespace {

using memlib::heap;

/// The judge says what is wrong with a block. The runner only has to know whether it may write there.
bool is_in_heap(std::uint64_t address, std::uint64_t size) {
    const std::uint64_t offset = address - reinterpret_cast<std::uintptr_t>(heap.start());
    return !context.job->callee.simulated || (offset <= heap.size() && size <= heap.size() - offset);
}

void check_zeroed(RequestIndex index) {
    const auto* payload = reinterpret_cast<const std::byte*>(context.log[index].address);
    const std::uint64_t size = context.requests[index].size;
    if (const std::size_t offset = Pattern{0, 0}.first_difference(payload, 0, size); offset != size)
        report(Kind::calloc_not_zeroed, {.request = index, .block = index, .address = offset});
}

void check_outside_heap(RequestIndex index) {
    const auto* watched = reinterpret_cast<const std::byte*>(context.job->watch.byte.stray_address);
    const std::byte* stray = watched != nullptr && !heap.is_untouched(watched) ? watched : heap.stray_write();
    if (stray != nullptr)
        report(Kind::write_past_heap, {.request = index,
                                       .address = reinterpret_cast<std::uintptr_t>(stray),
                                       .byte_address = reinterpret_cast<std::uintptr_t>(stray)});
}

void check_heap(RequestIndex index) {
    if (context.job->check.debug_level > 1 && !context.job->callee.calls_mm_check)
        payloads.check_all(index);
    if (context.calls.check == nullptr)
        return;
    context.status->place = Place::checkheap;
    if (const allocators::Flaw flaw = context.calls.check())
        report(Kind::checkheap_failed, {.address = flaw.offset}, flaw.what);
    context.status->place = Place::driver;
}

void check_exit(RequestIndex count) {
    if (context.exit != nullptr) {
        context.status->place = Place::exit;
        context.exit();
        context.status->place = Place::driver;
    }
    if (const RequestIndex block = ranges.first(); block != no_request)
        report(Kind::leak, {.request = count, .block = block});
}

/// The stack below `shallow_stack`, from its lowest page that has been touched. Fresh pages hold zeros.
std::span<std::byte> deep_stack() {
    const auto page = static_cast<std::size_t>(getpagesize());
    const std::size_t size = (stack_size - shallow_stack) / page * page;
    static std::array<unsigned char, stack_size / 4096> is_touched;
    if (mincore(context.stack_bottom, size, is_touched.data()) != 0)
        return {context.stack_bottom, size};
    std::size_t first = 0;
    while (first * page < size && (is_touched[first] & 1) == 0)
        ++first;
    return {context.stack_bottom + first * page, size - first * page};
}

void wipe_outside_heap() {
    std::ranges::fill(deep_stack(), std::byte{0});
    if (context.job->heap.kind == memlib::Kind::sbrk)
        heap.wipe_outside();
}

void serve_request(RequestIndex index, bool fills, bool judges_places) {
    const Job& job = *context.job;
    Status& status = *context.status;
    const Request& request = context.requests[index];
    payloads.before(index);
    before_request(request);

    heap.forget_refusal();
    status.place = Place::request;
    begin_probe(index);
    if (job.watch.profiles)
        profile_under(request.verb);
    void* result = call(context.calls, request, block_of(request, context.log));
    end_probe();
    status.place = Place::driver;
    const std::uint64_t address = reinterpret_cast<std::uintptr_t>(result) & pointer_mask();
    after_request(index, address);
    context.log[index] = {address, heap.size()};
    status.completed = index + 1;

    if (address == 0 && yields_payload(request)) {
        note(Kind::returned_null, {.request = index,
                                   .value = heap.refused_increment(),
                                   .frames = heap.refused_increment() != 0 ? last_refusal : Frames{}});
        stop();
    }
    bool usable = !yields_payload(request) || is_in_heap(address, request.size);
    if (usable && yields_payload(request) && !memlib::heap_kind->holds(address, request.size)) {
        note(Kind::outside_heap, {.request = index, .block = no_request, .address = address});
        usable = false;
    }
    if (!usable && judges_places && job.severities.is_error(Kind::outside_heap))
        stop();
    if (usable && request.verb == Verb::calloc)
        check_zeroed(index);
    payloads.after(index, usable && fills);
    ranges.after(index);
    if (job.watch.surveying.heap_size != 0)
        survey_after(index);
}

} // namespace

void checked_replay(bool inverted) {
    const Job& job = *context.job;
    const bool is_first = context.passes++ == 0;
    const bool thorough = (job.check.debug_level > 1 || job.callee.calling.checks_every_request) &&
                          is_first; // One slow pass is enough.
    const bool only_measures = job.check.stock && inverted;
    const bool fills = job.check.debug_level > 0 && !only_measures;

    begin_pass();
    context.is_checking = true;
    payloads.begin_pass(inverted);
    ranges.begin_pass(is_first);
    if (job.watch.profiles)
        profile_init();
    start_allocator();
    if (job.watch.surveying.heap_size != 0)
        survey_after(no_request);
    check_outside_heap(no_request);
    if (thorough)
        check_heap(no_request);
    const RequestIndex count = context.job->request_count;

    for (RequestIndex index = 0; index < count; ++index) {
        if (job.check.wipes_outside && (std::has_single_bit(index + 1) || index % (count / 16 + 1) == 0))
            wipe_outside_heap();
        serve_request(index, fills, !only_measures);
        check_outside_heap(index);
        if (thorough)
            check_heap(index);
        if (job.watch.pause_every != 0 && (index + 1) % job.watch.pause_every == 0) {
            answer();
            next_step();
        }
    }
    if (!job.check.stock)
        payloads.check_all(count);
    heap.look_for_stray_write();
    check_outside_heap(count);
    if (is_first)
        check_exit(count);
    context.status->used_deep_stack = deep_stack().empty() ? 0 : 1;
    context.status->finished = 1;
}

} // namespace mdriver::child
