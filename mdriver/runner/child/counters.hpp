#pragma once

#include "mdriver/runner/work.hpp"

#include <cstddef>

// The runner's way to the `Counters`. Their address is never in its memory, so it too goes through %gs.

namespace mdriver::child {

/// Maps the driver's file, and points %gs at it.
void hide_counters();

/// From now on, metered code also has its jumps checked, and counts cache misses and mispredicted branches.
void start_hooks();

/// Charges for the text that a function of sprintf's family made, if the allocator is metered.
int charge_text(int length);

#ifdef __x86_64__
template <class Value = std::uint64_t>
[[gnu::always_inline, gnu::target("general-regs-only")]] inline Value load_counter(std::size_t offset) {
    Value value;
    asm volatile("mov %%gs:(%1), %0" : "=r"(value) : "r"(offset));
    return value;
}

template <class Value>
[[gnu::always_inline, gnu::target("general-regs-only")]] inline void store_counter(std::size_t offset,
                                                                                   Value value) {
    asm volatile("mov %0, %%gs:(%1)" : : "r"(value), "r"(offset));
}
#else
template <class Value = std::uint64_t>
Value load_counter(std::size_t /*offset*/) {
    return 0;
}

template <class Value>
void store_counter(std::size_t /*offset*/, Value /*value*/) {}
#endif

} // namespace mdriver::child
