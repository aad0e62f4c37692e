#pragma once

// What passes between the driver and a runner, the process in which an allocator runs.
//
// The runner gets three descriptors: a socket, on which the driver sends a Step and the runner answers
// when it is done; a sealed file with the Job and the requests; and a shared file with the Status and the
// log. The allocator can write to that last one, so the driver trusts no number in it as an index or a
// length.

#include "allocators/recipe.hpp"
#include "allocators/tally.hpp"
#include "mdriver/course/calling.hpp"
#include "mdriver/course/fill.hpp"
#include "mdriver/course/kinds.hpp"
#include "mdriver/runner/actions.hpp"
#include "mdriver/runner/survey.hpp"
#include "mdriver/runner/work.hpp"
#include "memlib/heap_kind.hpp"

#include <linux/filter.h>

#include <array>

namespace mdriver {

inline constexpr int control_descriptor = 3;
inline constexpr int job_descriptor = 4;
inline constexpr int status_descriptor = 5;
inline constexpr int counters_descriptor = 6; ///< Only for a metered allocator.

/// A 64-bit heap lies above 4 GiB, so that a truncated pointer fails as it does under the stock drivers.
inline constexpr std::uintptr_t high_heap_base = 0x8'0000'0000;

/// All that 32-bit code can point at lies below 4 GiB.
inline constexpr std::uintptr_t low_stack_top = 0x5800'0000;
inline constexpr std::uintptr_t low_heap_base = 0x6000'0000;
inline constexpr std::uint64_t low_heap_limit = std::uint64_t{2} << 30;

inline constexpr std::size_t stack_size = std::size_t{8} << 20;
inline constexpr std::size_t page_size = 4096;     ///< Of a heap of pages.
inline constexpr std::size_t shallow_stack = 4096; ///< More than the calls of a usual allocator take.

/// Of a larger block, only the ends and sampled pages are filled and checked.
inline constexpr std::uint64_t fully_checked_size = std::uint64_t{64} << 20;

enum class Step : char {
    check,          ///< Replay, filling and checking payloads.
    check_inverted, ///< The same with every bit flipped, so that no stored value goes unnoticed twice.
    prepare,        ///< Touch the memory that a timed pass will use.
    idle,           ///< Nothing, to measure what a step itself costs.
    time,           ///< Replay at full speed.
    inspect,        ///< Replay a built-in allocator, counting its work.
    load, ///< Go on to another job, which follows on the socket, with the heap and globals as they are.
};

/// A byte to look at after every request, to find the request that changes it.
struct Watch {
    RequestIndex origin = no_request; ///< The request that first allocated its block.
    std::uint64_t offset = 0;
    std::uint64_t stray_address = 0; ///< Or a byte outside the heap.
};

/// A slow look at some requests, after a failure. It ends the pass when it finds what it is after.
struct Probe {
    enum class For : std::uint8_t {
        nothing,
        store,        ///< The store that changes the byte at `address`.
        payload_read, ///< A load of what the driver put into a payload.
        fresh_read,   ///< A load of what nobody has written.
        loop,         ///< Where a request that does not return spends its time.
        sleep,
        narrowing, ///< Where a size or an address loses its upper bits. Only in an emulated build.
        debugger,  ///< Calls `mdriver_pause`, in the last pass.
    };

    For what = For::nothing;
    RequestIndex first = no_request; ///< `no_request` for mm_init.
    RequestIndex last = no_request;
    std::uint64_t address = 0;
    int before = -1; ///< The byte's value before the store and after it; -1 for any.
    int after = -1;
};

struct Span {
    std::uint64_t address = 0;
    std::uint64_t size = 0;
};

inline constexpr std::size_t most_watched_globals = 64;

/// Which allocator runs, and how it is called.
struct Callee {
    allocators::Recipe recipe;
    bool simulated = true; ///< Its memory comes from the simulated heap.
    bool narrow = false;   ///< Its pointers are 32 bits wide.
    bool metered = false;
    Calling calling;
    bool calls_mm_check = false; ///< In place of mm_checkheap and the check of all payloads.
};

/// What a checked pass puts into payloads, and when it looks at them.
struct Checking {
    int debug_level = 1; ///< 0 leaves payloads alone; 2 checks everything after every request.
    Fill fill = Fill::pattern;
    std::uint64_t fill_limit = UINT64_MAX; ///< How much of each payload is filled.
    bool fills_both_ends = false;
    /// As a stock driver: `check_inverted` fills nothing, and payloads are looked at only where it looks.
    bool stock = false;
    bool checks_on_free = true;
    bool refreshes_heap = true; ///< Before each pass over a trace.
    bool wipes_outside = false; ///< Between some requests, the deep stack and what lies beyond the break.
    bool keeps_heap = false;    ///< From one loaded job to the next.
};

/// For a timed pass.
struct Timing {
    std::uint64_t expected_heap = 0;
    bool warms_caches = false;
    bool until_warm = false; ///< It is replayed beforehand: a peer until it takes no more page faults.

    std::uint64_t canary_seed = 0; ///< 0 for no canaries.
};

/// For a replay that looks into a failure or a score.
struct Watching {
    Watch byte;
    Probe probe;
    Tracing tracing;
    Surveying surveying;
    RequestIndex pause_every =
        0; ///< The runner answers after so many requests, and goes on at the next step.
    bool profiles = false;
    bool backtraces = false;
    std::array<Span, most_watched_globals> globals{}; ///< To be fingerprinted, or searched for lists.
    std::array<Step, 2> own_steps{};                  ///< For a runner under a debugger, which has no driver.
    std::size_t own_step_count = 0;
};

/// For `Step::inspect`.
struct Inspecting {
    RequestIndex after = no_request;
    bool print_blocks = false;  ///< At the census.
    bool print_changes = false; ///< As binary `ListChange`s, with a `request_done` after each request.
};

/// One trace for one runner. A caller starts from `job_for`, and sets the part that serves its purpose.
struct Job {
    RequestIndex request_count = 0;
    RequestIndex most_requests = 0; ///< Of this job and any that will be loaded.
    memlib::HeapOptions heap;
    Severities severities; ///< The runner goes on after whatever is no error, if it can.
    Callee callee;
    Checking check;
    Timing time;
    Watching watch;
    Inspecting census;

    /// The system calls that the allocator may make, as a seccomp program.
    std::array<sock_filter, 128> filter{};
    std::size_t filter_size = 0;
};

/// The code that was running.
enum class Place : std::uint8_t { setup, driver, init, request, checkheap, exit };

/// Addresses of code, innermost first, then zeros. Each lies within its instruction.
using Frames = std::array<std::uint64_t, 16>;

/// Something that the runner saw and that the log does not show.
struct Event {
    std::uint8_t happened;
    Place place;
    RequestIndex request;  ///< `no_request` in mm_init.
    RequestIndex block;    ///< The request that last returned the block concerned.
    RequestIndex origin;   ///< The one that first did.
    std::uint64_t address; ///< Or an offset in the block.
    std::int64_t value;    ///< A signal, an exit code, the byte found, or a refused increment.
    std::int64_t expected;
    std::array<char, 120> text;
    std::uint64_t byte_address; ///< Of a changed byte.
    Frames frames;
};

/// Where a built-in allocator's bytes are.
struct Census {
    std::uint64_t used; ///< In used blocks, with their tags, and in bookkeeping.
    std::uint64_t tags;
    std::uint64_t free_blocks;
};

struct Status {
    volatile RequestIndex completed; ///< The log's length, and so the request being served.
    volatile std::uint32_t beats;    ///< Goes up during the runner's own long work, which is no hang.
    volatile Place place;
    std::uint8_t finished;        ///< Not `bool`, for which a scribbled value would be undefined.
    std::uint8_t used_deep_stack; ///< In a checked pass, something wrote below `shallow_stack`.
    std::uint64_t initial_heap_size;
    std::uint64_t heap_before_reset; ///< The most that mm_init had taken when it reset the heap.

    std::uint64_t last_heap_size;                ///< After mm_init, and at the last event.
    std::array<Event, kind_names.size()> events; ///< The first of each kind.
    Event probed;
    std::array<Frames, 100> samples;
    std::array<std::uint64_t, most_watched_globals> global_digests;

    Census census;
    allocators::tally::Counts counts;
};

/// The state after a request.
struct LogEntry {
    std::uint64_t address;
    std::uint64_t heap_size;
};

inline constexpr std::size_t requests_offset = (sizeof(Job) + 63) / 64 * 64;
inline constexpr std::size_t log_offset = (sizeof(Status) + 63) / 64 * 64;

/// The log's end. On a heap of pages, the number that are mapped after each request follows.
constexpr std::size_t page_counts_offset(const Job& job) {
    return log_offset + job.most_requests * sizeof(LogEntry);
}

/// A buffer of actions, a survey or a profile comes last, if the job asks for one.
constexpr std::size_t record_offset(const Job& job) {
    return page_counts_offset(job) +
           (job.heap.kind == memlib::Kind::pages ? job.most_requests * sizeof(std::uint64_t) : 0);
}

constexpr std::size_t record_size(const Job& job) {
    if (job.watch.surveying.heap_size != 0)
        return sizeof(Survey) +
               most_surveyed_changes(job.request_count) * sizeof(allocators::tally::ListChange);
    return job.watch.tracing.is_on ? sizeof(ActionBuffer) : job.watch.profiles ? sizeof(Profile) : 0;
}

} // namespace mdriver
