#pragma once

#include "mdriver/trace/trace.hpp"

namespace mdriver {

// The classic patterns. None asks for 0 bytes, frees NULL or reallocates a new id,
// since allocators of the first edition have never had to handle those.

/// Two blocks, both freed, then one that fits only if they were merged.
Trace coalescing_workload(std::uint32_t rounds, std::uint64_t size);

/// Blocks of any size up to `largest`, each freed at a random later point.
Trace random_workload(std::uint32_t blocks, std::uint64_t largest, std::uint64_t seed);

/// Small and large blocks in turn; the large ones are freed, and the next ones are too big for the holes.
Trace binary_workload(std::uint32_t pairs, std::uint64_t small, std::uint64_t large);

/// One block grows in steps, while short-lived blocks of `obstacle` bytes get in its way.
Trace realloc_workload(std::uint32_t steps, std::uint64_t first_size, std::uint64_t step,
                       std::uint64_t obstacle);

/// A few dozen requests, for a first test. A `largest_resize` of 0 leaves out realloc.
Trace short_workload(std::uint32_t blocks, std::uint64_t largest_resize, std::uint64_t seed);

} // namespace mdriver
