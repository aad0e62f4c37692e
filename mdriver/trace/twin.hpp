#pragma once

#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// The most that a twin's sizes grow by.
inline constexpr double largest_twin_scale = 1.35;

/// The trace with every size multiplied by one factor that `seed` picks, and rounded down. Equal sizes stay
/// equal, unequal ones keep their order, sizes that together fitted in another still do, and among the
/// commonest sizes an exact sum stays exact. A trace that needs much of `heap_limit` grows only a little.
Trace make_twin(const Trace& trace, std::uint64_t seed, std::uint64_t heap_limit);

/// The same with the factor given, in parts of 65536. Below 1 it may make near sizes equal.
Trace scale_sizes(const Trace& trace, std::uint64_t factor);

/// Moves each size by a byte within its 4-byte word. An allocator that rounds sizes up sees no change.
Trace nudge_sizes(const Trace& trace);

/// A seed from any text.
std::uint64_t seed_from(std::string_view text);

} // namespace mdriver
