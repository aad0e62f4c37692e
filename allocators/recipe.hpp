#pragma once

#include <cstddef>
#include <cstdint>

namespace allocators {

enum class Family : std::uint8_t {
    bump,
    implicit,
    explicit_list,
    segregated,
    buddy,
    reference,
    baseline, ///< Only for the driver's own use.
    libc,
    jemalloc,
    mimalloc,
    tcmalloc
};

/// In bytes. The defaults are the textbook's.
struct Sizes {
    std::size_t alignment = 8;
    std::size_t chunk = 4096;   ///< The least that the heap grows by.
    std::size_t initial = 4096; ///< What it grows by in `init`.
    std::size_t least = 16;     ///< The smallest block.
    std::size_t split = 16;     ///< The smallest remainder worth splitting off.

    bool operator==(const Sizes&) const = default;
};

/// A built-in allocator. Each policy is its position in a list of policies.hpp.
struct Recipe {
    Family family = Family::explicit_list;
    std::uint8_t fit = 0;
    std::uint8_t order = 0;
    std::uint8_t coalesce = 0;
    std::uint8_t footers = 0;
    std::uint8_t realloc = 0;
    std::uint8_t without = 0; ///< An idea of the reference allocator's.
    Sizes sizes;

    bool operator==(const Recipe&) const = default;
};

/// Whether it is a system's allocator, whose memory does not come from the simulated heap.
constexpr bool is_peer(Family family) {
    return family >= Family::libc;
}

constexpr std::size_t round_up(std::size_t bytes, std::size_t power_of_two) {
    return (bytes + power_of_two - 1) & ~(power_of_two - 1);
}

} // namespace allocators
