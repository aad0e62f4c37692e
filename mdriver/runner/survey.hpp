#pragma once

// What a runner records to explain a score: a student's blocks after each request, or where the work is done.
// Either lies in the shared file, after the log.

#include "allocators/tally.hpp"

#include <array>

namespace mdriver {

/// As a change's list, it marks the end of a request. The change is then the block that was returned, with
/// its header's size in the upper half of `after` and its footer's in the lower.
inline constexpr std::uint32_t request_done = UINT32_MAX;

// A student's lists have no numbers. A free block is in one of these, and its `after` is the block that its
// link leads to.
inline constexpr std::uint32_t some_list = 254;
inline constexpr std::uint32_t no_list = 253; ///< Nothing leads to it.

/// How to read a student's blocks. analysis/layout/block_format.hpp explains the fields.
struct Surveying {
    std::uint32_t heap_size = 0; ///< The most that it will be; 0 for no survey.
    std::uint32_t first_block = 0;
    std::uint8_t width = 0, size_before = 0, used_before = 0, size_shift = 0;
    std::uint16_t header = 0, footer = 0; ///< Of a used block.
    std::uint64_t size_unit = 0, uncounted = 0;
    std::uint64_t used_mask = 0, used_value = 0;

    std::array<std::int16_t, 4> links{};
    std::uint8_t link_count = 0, link_width = 0;
    bool first_link_is_next = false, links_are_relative = false;
    std::uint64_t link_scale = 0, link_bias = 0;
};

/// The changes follow it.
struct Survey {
    std::uint64_t count;
    std::uint64_t is_lost; ///< The tags did not lead to a block that was returned, or the room ran out.
};

constexpr std::size_t most_surveyed_changes(std::size_t requests) {
    return 16 * requests + 4096;
}

/// A stretch of code without branches, or a call that copies bytes or grows the heap.
struct Spot {
    enum class Does : std::uint8_t { run, copy, grow };

    std::uint64_t code;
    std::uint64_t times;
    std::uint64_t bytes;
    Does does;
};

using Spots = std::array<Spot, 1 << 14>;

/// For malloc, realloc and free, in the order of `Verb`, and then for mm_init.
using Profile = std::array<Spots, 4>;

} // namespace mdriver
