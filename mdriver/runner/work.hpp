#pragma once

// The unit of `--cost count`. Copying a byte is 1. These are frozen, since grades depend on them.

#include <cstdint>

namespace mdriver {

inline constexpr std::uint64_t work_per_instruction = 16;

/// The driver's own part, so that no allocator takes no time at all.
inline constexpr std::uint64_t work_per_request = 20 * work_per_instruction;

/// A nominal machine: four instructions, or 64 bytes, a nanosecond.
inline constexpr double seconds_per_work = 0.25e-9 / work_per_instruction;

} // namespace mdriver
