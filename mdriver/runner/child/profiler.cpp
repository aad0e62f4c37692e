// What a profiled build calls at each stretch of its code, and in place of the functions that cost by the
// byte.

#include "mdriver/runner/child/profiler.hpp"

#include "mdriver/runner/child/context.hpp"
#include "memlib/c_interface.hpp"

namespace mdriver::child {
namespace {

Spots* spots = nullptr;

/// Calls are at least 4 bytes apart, so no two in 64 KiB of code share a spot.
Spot& count_at(void* caller) {
    const auto code = reinterpret_cast<std::uintptr_t>(caller);
    Spot& spot = (*spots)[code / 4 % spots->size()];
    spot.code = code;
    ++spot.times;
    return spot;
}

std::size_t count_bytes(void* caller, Spot::Does does, std::size_t bytes) {
    Spot& spot = count_at(caller);
    spot.does = does;
    spot.bytes += bytes;
    return bytes;
}

} // namespace

void profile_init() {
    spots = &static_cast<Profile*>(context.record)->back();
}

void profile_under(Verb verb) {
    spots = &(*static_cast<Profile*>(context.record))[static_cast<std::size_t>(verb)];
}

// NOLINTBEGIN(bugprone-macro-parentheses, bugprone-reserved-identifier): these define the compilers' hooks.
#define COPIED(size) count_bytes(__builtin_return_address(0), Spot::Does::copy, (size)&pointer_mask())
#define PROFILE_COPY(name)                                                                                   \
    extern "C" void* mdriver_profiled_##name(void* to, const void* from, std::size_t size) {                 \
        return std::memmove(to, from, COPIED(size));                                                         \
    }
#define PROFILE_SET(name)                                                                                    \
    extern "C" void* mdriver_profiled_##name(void* to, int value, std::size_t size) {                        \
        return std::memset(to, value, COPIED(size));                                                         \
    }
#define PROFILE_GROWTH(name)                                                                                 \
    extern "C" void* mdriver_profiled_##name(std::intptr_t increment) {                                      \
        count_bytes(__builtin_return_address(0), Spot::Does::grow, sbrk_increment(increment));               \
        return mem_sbrk(sbrk_increment(increment));                                                          \
    }

extern "C" void mdriver_profiled___sanitizer_cov_trace_pc() {
    count_at(__builtin_return_address(0));
}

// clang-format off
PROFILE_COPY(memcpy) PROFILE_COPY(memmove) PROFILE_COPY(mem_memcpy) PROFILE_COPY(mm_memcpy)
PROFILE_SET(memset) PROFILE_SET(mem_memset) PROFILE_SET(mm_memset)
PROFILE_GROWTH(mem_sbrk) PROFILE_GROWTH(mm_sbrk)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses, bugprone-reserved-identifier)

} // namespace mdriver::child
