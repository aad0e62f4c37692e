#include "mdriver/runner/child/counters.hpp"
#include "mdriver/runner/child/steps.hpp"

#include <sys/resource.h>

#include <algorithm>

// The linker's names for the ends of the program.
extern "C" std::byte program_start[] asm("__executable_start"), code_end[] asm("etext"),
    data_start[] asm("__data_start"), data_end[] asm("_end");

namespace mdriver::child {
namespace {

constexpr std::size_t page = 4096;

void touch_program() {
    constexpr std::ptrdiff_t most = 4 << 20;
    for (const volatile std::byte* at = program_start; at < code_end; at += page)
        (void)std::byte{*at};
    for (volatile std::byte* at = data_start; at < data_end && at - data_start < most; at += page)
        *at = std::byte{*at};
}

[[gnu::noinline]] void touch_stack() {
    std::array<volatile char, 8 * page> frame;
    for (std::size_t at = 0; at < frame.size(); at += page)
        frame[at] = 0;
}

/// A heap that is larger than this would only push other things out.
void warm_caches() {
    constexpr std::size_t line = 64;
    constexpr std::uint64_t most = 8 << 20;
    const Job& job = *context.job;
    if (job.callee.simulated && job.time.expected_heap <= most &&
        job.heap.cost != memlib::GrowthCost::pages && job.heap.kind == memlib::Kind::sbrk)
        std::memset(memlib::heap.start(), job.heap.dirty ? job.heap.byte : 0, job.time.expected_heap);
    const auto* requests = reinterpret_cast<const volatile std::byte*>(context.requests.data());
    for (std::size_t at = 0; at < std::min(context.requests.size_bytes(), most); at += line)
        (void)std::byte{requests[at]};
}

/// Payloads are not filled here, and an allocator could tell. One byte, at a place that it cannot guess,
/// shows whether it still copies.
[[gnu::noinline]] void* resize_with_canary(RequestIndex index, std::byte* block, std::uint64_t& random) {
    const Request& request = context.requests[index];
    const std::uint64_t kept =
        std::min<std::uint64_t>({context.requests[request.prior].size, request.size, fully_checked_size});
    if (kept == 0)
        return context.calls.realloc(block, request.size);
    random = random * 6364136223846793005 + 1442695040888963407;
    const std::uint64_t offset = (random >> 32) * kept >> 32;
    const std::byte canary = block[offset] = static_cast<std::byte>(random >> 24);
    void* result = context.calls.realloc(block, request.size);
    const auto* moved =
        reinterpret_cast<const std::byte*>(reinterpret_cast<std::uintptr_t>(result) & pointer_mask());
    if (moved != nullptr && moved[offset] != canary)
        report(Kind::realloc_lost_data, {.block = index, .origin = no_request, .address = offset});
    return result;
}

/// A plain heap's break tells all, and a timed pass should pay for no more.
template <bool is_plain_heap>
void serve_all() {
    const allocators::EntryPoints calls = context.calls;
    const std::span<const Request> requests = context.requests;
    const std::uint64_t mask = pointer_mask();
    LogEntry* const log = context.log;
    Status& status = *context.status;
    std::uint64_t random = context.job->time.canary_seed;
    const bool canaries = random != 0;
    for (RequestIndex index = 0; index < requests.size(); ++index) {
        const Request request = requests[index];
        if constexpr (!is_plain_heap)
            before_request(request);
        void* block = block_of(request, log);
        void* result = request.verb == Verb::realloc && canaries && block != nullptr
                           ? resize_with_canary(index, static_cast<std::byte*>(block), random)
                           : call(calls, request, block);
        const std::uint64_t address = reinterpret_cast<std::uintptr_t>(result) & mask;
        if constexpr (!is_plain_heap)
            after_request(index, address);
        log[index] = {address, memlib::heap.size()};
        status.completed = index + 1;
    }
}

/// A system's allocator cannot be reset, and gets its memory from the kernel on first use.
void warm_up_peer() {
    constexpr int most_replays = 8;
    const auto page_faults = [] {
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        return usage.ru_minflt;
    };
    for (int replay = 0; replay < most_replays; ++replay) {
        const long before = page_faults();
        timed_replay();
        for (const Request& request : context.requests)
            if (request.prior != no_request)
                context.log[request.prior].address = 0;
        for (std::size_t index = 0; index < context.requests.size(); ++index)
            context.calls.free(reinterpret_cast<void*>(context.log[index].address));
        if (!context.job->time.until_warm || page_faults() == before)
            return;
    }
}

} // namespace

void prepare_for_timing() {
    if (context.job->callee.simulated)
        memlib::heap_kind->touch(context.job->time.expected_heap);
    else
        warm_up_peer();
    for (int replay = 0; replay < 2 && context.job->callee.simulated && context.job->time.until_warm;
         ++replay) {
        begin_pass();
        timed_replay();
    }
    if (context.job->time.warms_caches)
        warm_caches();
    touch_program();
    touch_stack();
    begin_pass();
}

void timed_replay() {
    Status& status = *context.status;
    const bool is_metered = context.job->callee.metered;
    if (is_metered)
        start_hooks();
    start_allocator();
    if (is_metered)
        store_counter(offsetof(WorkDone, aside), load_counter(offsetof(WorkDone, instructions)));
    status.place = Place::request;
    if (context.job->heap.kind == memlib::Kind::sbrk)
        serve_all<true>();
    else
        serve_all<false>();
    status.place = Place::driver;
    memlib::heap_kind->finish_replay();

    status.finished = 1;
}

} // namespace mdriver::child
