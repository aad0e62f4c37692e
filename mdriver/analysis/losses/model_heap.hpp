#pragma once

#include "mdriver/trace/trace.hpp"

#include <span>

namespace mdriver {

/// The heap that a careful allocator needs for blocks of these sizes, one for each request. It merges at
/// once, takes the best fit, keeps the heap's end for last, grows by what is missing, and resizes in place.
/// Blocks smaller than `apart` have a heap of their own, which counts too.
std::uint64_t model_heap(const Trace& trace, std::span<const std::uint64_t> sizes, std::uint64_t apart = 0);

/// The smaller of the heaps with and without small blocks kept out of a growing block's way.
std::uint64_t model_heap_for_realloc(const Trace& trace, std::span<const std::uint64_t> sizes);

} // namespace mdriver
