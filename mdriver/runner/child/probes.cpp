#include "mdriver/runner/child/probes.hpp"

#include "mdriver/runner/child/backtrace.hpp"
#include "mdriver/runner/child/payloads.hpp"
#include "mdriver/support/random.hpp"

#include <sys/mman.h>
#include <sys/time.h>

#include <algorithm>

/// For a debugger to stop at.
extern "C" [[gnu::noinline]] void mdriver_pause() {
    asm volatile("");
}

namespace mdriver::child {
namespace {

using For = Probe::For;

constexpr std::uint64_t page = 4096;

#ifdef __x86_64__
constexpr bool can_step = true;

void set_stepping(ucontext_t& machine, bool on) {
    constexpr greg_t trap_flag = 0x100;
    greg_t& flags = machine.uc_mcontext.gregs[REG_EFL];
    flags = on ? flags | trap_flag : flags & ~trap_flag;
}

bool is_store(const ucontext_t& machine) {
    return (machine.uc_mcontext.gregs[REG_ERR] & 2) != 0;
}
#else
constexpr bool can_step = false;

void set_stepping(ucontext_t& /*machine*/, bool /*on*/) {}

bool is_store(const ucontext_t& /*machine*/) {
    return true;
}
#endif

Span guarded;               // Empty unless a probe of loads or stores is armed.
std::array<Span, 8> opened; // For the instruction that is being stepped.
std::size_t opened_count = 0;
std::uint64_t stepped_at = 0;
std::array<std::byte, page> page_before;
const char* library_call = "";
std::size_t sample_count = 0;

const Probe& probe() {
    return context.job->watch.probe;
}

void protect(Span span, int protection) {
    mprotect(reinterpret_cast<void*>(span.address), span.size, protection);
}

void guard(Span span) {
    protect(span, probe().what == For::store ? PROT_READ : PROT_NONE);
}

void set_timer(long first_microseconds, long interval) {
    const itimerval timer{{0, interval}, {0, first_microseconds}};
    setitimer(ITIMER_REAL, &timer, nullptr);
}

[[noreturn]] void found(const Event& event) {
    note(context.status->probed, event, library_call);
    stop();
}

void look_for_fresh_bytes(std::uint64_t address) {
    const auto* bytes = reinterpret_cast<const unsigned char*>(address);
    const std::size_t count = std::min<std::size_t>(4, page - address % page);
    if (std::any_of(bytes, bytes + count, [](unsigned char byte) { return byte != memlib::dirty_byte; }))
        return;
    found({.address = address, .frames = {stepped_at}});
}

void look_at_load(std::uint64_t address) {
    if (probe().what == For::fresh_read)
        return look_for_fresh_bytes(address);
    const Request& request = context.requests[context.status->completed];
    const RequestIndex block = payloads.filled_block_at(address);
    const bool is_being_copied = request.verb == Verb::realloc && block == request.prior;
    if (block != no_request && !is_being_copied)
        found({.block = block,
               .address = address - context.log[block].address,
               .byte_address = address,
               .frames = {stepped_at}});
}

void look_at_store() {
    const auto* now = reinterpret_cast<const std::byte*>(guarded.address);
    const std::size_t at = probe().address - guarded.address;
    const auto is = [](std::byte byte, int wanted) { return wanted < 0 || static_cast<int>(byte) == wanted; };
    if (now[at] == page_before[at] || !is(page_before[at], probe().before) || !is(now[at], probe().after))
        return;
    const auto first = std::mismatch(now, now + page, page_before.begin()).first;
    const auto* end = now + page;
    while (end[-1] == page_before[end - 1 - now])
        --end;
    found({.value = end - first,
           .byte_address = reinterpret_cast<std::uintptr_t>(first),
           .frames = {stepped_at}});
}

void let_through(std::uint64_t address, ucontext_t& machine) {
    const Span touched{address / page * page, page};
    protect(touched, PROT_READ | PROT_WRITE);
    opened[opened_count++ % opened.size()] = touched;
    stepped_at = program_counter(machine);
    if (probe().what == For::store)
        std::memcpy(page_before.data(), reinterpret_cast<void*>(guarded.address), page);
    else if (!is_store(machine))
        look_at_load(address);
    set_stepping(machine, true);
}

void finish_step(ucontext_t& machine) {
    set_stepping(machine, false);
    if (probe().what == For::store)
        look_at_store();
    for (std::size_t at = 0; at < std::min(opened_count, opened.size()); ++at)
        guard(opened[at]);
    opened_count = 0;
}

void take_sample() {
    take_backtrace(context.status->samples[sample_count++]);
    if (probe().what == For::sleep || sample_count == context.status->samples.size())
        found({.value = static_cast<std::int64_t>(sample_count)});
}

/// Copying a payload is no read of a tag, and far too long to step through.
template <class Call>
void* in_library(const char* name, Call call) {
    const bool suspends = probe().what != For::store && guarded.size != 0;
    library_call = name;
    if (suspends)
        protect(guarded, PROT_READ | PROT_WRITE);
    void* result = call();
    if (suspends)
        guard(guarded);
    library_call = "";
    return result;
}

} // namespace

Frames last_refusal{};

void set_up_probes() {
    if (context.job->watch.backtraces)
        memlib::heap.on_refusal = [] { take_backtrace(last_refusal = {}); };
}

void arm_probe(RequestIndex request) {
    // mm_init comes before request 0.
    if (request + 1 < probe().first + 1 || request + 1 > probe().last + 1)
        return;
    const auto heap_start = reinterpret_cast<std::uintptr_t>(memlib::heap.start());
    if (probe().what == For::debugger) {
        if (context.steps_taken == context.job->watch.own_step_count)
            mdriver_pause();
    } else if (probe().what == For::loop || probe().what == For::sleep) {
        set_timer(40'000, 300);
    } else if (can_step && probe().what == For::store) {
        // Growing the heap later would take the guard off.
        memlib::heap_kind->touch(probe().address > heap_start ? probe().address - heap_start : 0);
        guard(guarded = {probe().address / page * page, page});
    } else if (can_step && probe().what == For::fresh_read) {
        // It also covers what this request may add to the heap.
        const std::uint64_t reach = std::min<std::uint64_t>(
            memlib::heap.size() + (1 << 20) + (request != no_request ? context.requests[request].size : 0),
            std::min(context.job->heap.limit, memlib::dirty_limit));
        memlib::heap_kind->touch(reach);
        guard(guarded = {heap_start - page, allocators::round_up(reach, page) + page});
    } else if (can_step && request != no_request && probe().what == For::payload_read) {
        guard(guarded = {heap_start, allocators::round_up(memlib::heap.size(), page)});
    }
}

void disarm_probe() {
    if (guarded.size != 0)
        protect(guarded, PROT_READ | PROT_WRITE);
    guarded = {};
    if (probe().what == For::loop || probe().what == For::sleep)
        set_timer(0, 0);
}

bool probe_takes(int number, const siginfo_t& info, ucontext_t& machine) {
    const auto address = reinterpret_cast<std::uintptr_t>(info.si_addr);
    if (number == SIGALRM)
        take_sample();
    else if (number == SIGTRAP && opened_count != 0)
        finish_step(machine);
    else if (number == SIGSEGV && info.si_code == SEGV_ACCERR && address - guarded.address < guarded.size)
        let_through(address, machine);
    else
        return false;
    return true;
}

void fingerprint_globals() {
    for (std::size_t at = 0; at < most_watched_globals && context.job->watch.globals[at].size != 0; ++at) {
        const Span global = context.job->watch.globals[at];
        std::uint64_t digest = 0;
        for (std::uint64_t offset = 0; offset < global.size; ++offset)
            digest = scramble(digest + 1 + *reinterpret_cast<const unsigned char*>(global.address + offset));
        context.status->global_digests[at] = digest;
    }
}

// NOLINTBEGIN(bugprone-macro-parentheses): these define functions, not expressions.
// A debugging build calls these in place of the C library's.
#define COPIER(name, may_overlap)                                                                            \
    extern "C" void* mdriver_debug_##name(void* to, const void* from, std::size_t size) {                    \
        if (!(may_overlap))                                                                                  \
            check_copy(to, from, size& pointer_mask());                                                      \
        return in_library(#name, [&] { return std::memmove(to, from, size & pointer_mask()); });             \
    }
#define SETTER(name)                                                                                         \
    extern "C" void* mdriver_debug_##name(void* to, int value, std::size_t size) {                           \
        return in_library(#name, [&] { return std::memset(to, value, size & pointer_mask()); });             \
    }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
COPIER(memcpy, false) COPIER(memmove, true) COPIER(mem_memcpy, false) COPIER(mm_memcpy, false)
SETTER(memset) SETTER(mem_memset) SETTER(mm_memset)
// clang-format on

} // namespace mdriver::child
