#pragma once

// The runner's side of the protocol. This folder is linked by a C compiler, so it uses no C++ library.

#include "allocators/entry_points.hpp"
#include "mdriver/runner/protocol.hpp"
#include "memlib/heap_kind.hpp"

#include <span>

namespace mdriver::child {

struct Context {
    const Job* job = nullptr;
    std::span<const Request> requests;
    Status* status = nullptr;
    LogEntry* log = nullptr;
    std::uint64_t* page_counts = nullptr;
    void* record = nullptr; ///< See `record_offset`.
    ActionBuffer* buffer = nullptr;
    allocators::EntryPoints calls{};
    void* loaded_job = nullptr;
    std::byte* stack_bottom = nullptr;
    void (*exit)() = nullptr;
    bool is_checking = false;    ///< Payloads are filled in this pass.
    std::size_t passes = 0;      ///< Over this trace so far.
    std::size_t steps_taken = 0; ///< Of the job's own.
};

extern Context context;

/// Maps what the driver shared, or under a debugger what it left in `job_file`.
void connect_to_driver(const char* job_file);

/// Waits for the driver's next step. The process ends when the driver goes away.
Step next_step();
void answer();

/// For `Step::load`.
void load_job();

/// Records an event, unless one of its kind came before. Its place is filled in, and so is its request if
/// the allocator is running.
void note(Kind kind, const Event& event, const char* text = "");

void note(Event& noted, const Event& event, const char* text = "");

/// `note`, and `stop` if the course counts it as an error.
void report(Kind kind, const Event& event, const char* text = "");

[[noreturn]] void stop();

/// For a failure that is the machine's. Prints `what` and the system's reason.
[[noreturn]] void give_up(const char* what);

/// Zeroed memory for the runner's own use.
void* reserve(std::size_t bytes);

template <class Item>
Item* reserve_one_per_request() {
    return static_cast<Item*>(reserve(context.job->most_requests * sizeof(Item)));
}

/// Empties the heap and the log.
void begin_pass();

/// Calls the allocator's init function, and stops if it fails.
void start_allocator();

/// The block that a request is about, or null.
inline void* block_of(const Request& request, const LogEntry* log) {
    return request.prior == no_request ? nullptr : reinterpret_cast<void*>(log[request.prior].address);
}

/// 32-bit code leaves the upper half of its result undefined.
inline std::uint64_t pointer_mask() {
    return context.job->callee.narrow ? UINT32_MAX : UINT64_MAX;
}

/// Where memlib.h declares an `int` parameter, the upper half of its register is undefined.
inline std::intptr_t sbrk_increment(std::intptr_t argument) {
    return context.job->callee.narrow || argument >> 32 == 0 ? static_cast<std::int32_t>(argument) : argument;
}

/// For each call of memcpy. A copy onto itself is harmless everywhere, and compilers make such calls.
inline void check_copy(const void* to, const void* from, std::size_t size) {
    const auto one = reinterpret_cast<std::uintptr_t>(to);
    const auto other = reinterpret_cast<std::uintptr_t>(from);
    const std::uint64_t distance = one < other ? other - one : one - other;
    if (distance != 0 && distance < size) [[unlikely]]
        report(Kind::overlapping_copy,
               {.address = size - distance, .value = static_cast<std::int64_t>(size)});
}

// Some kinds of heap must be told of each payload, before the request that gives it up and after the one that
// returns it.

inline void before_request(const Request& request) {
    if (request.prior != no_request)
        memlib::heap_kind->forget_payload(context.log[request.prior].address,
                                          context.requests[request.prior].size);
}

inline void after_request(RequestIndex index, std::uint64_t address) {
    memlib::heap_kind->add_payload(address, context.requests[index].size);
    if (context.page_counts != nullptr)
        context.page_counts[index] = memlib::heap_kind->held() / page_size;
}

/// Makes one request.
inline void* call(const allocators::EntryPoints& calls, const Request& request, void* block) {
    if (request.verb == Verb::malloc)
        return calls.malloc(request.size);
    if (request.verb == Verb::free) {
        // A NULL that stands for a block of 0 bytes is not handed back: the trace did not ask for free(NULL).
        if (block != nullptr || request.prior == no_request)
            calls.free(block);
        return nullptr;
    }
    if (request.verb == Verb::realloc)
        return calls.realloc(block, request.size);
    return request.size % 4 == 0 ? calls.calloc(request.size / 4, 4) : calls.calloc(1, request.size);
}

} // namespace mdriver::child
