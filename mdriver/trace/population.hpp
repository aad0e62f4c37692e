#pragma once

#include "mdriver/support/random.hpp"
#include "mdriver/trace/builder.hpp"

namespace mdriver {

/// A trace being made, with the random numbers that it is made from.
struct RandomTrace : TraceBuilder {
    Random random;
};

/// Sizes, as bands that each have a share of the blocks.
struct Sizes {
    struct Band {
        std::uint64_t share;
        std::uint64_t low;
        std::uint64_t high = low;
    };
    std::vector<Band> bands;
    std::uint64_t step = 1; ///< Every size is a multiple of this.

    std::uint64_t draw(Random& random) const;
};

enum class Life : std::uint8_t {
    brief,     ///< Up to 64 allocations, and mostly a few.
    middling,  ///< Up to 2048.
    drawn_out, ///< Any part of the rest of the trace, and more often a small part.
    lasting,   ///< Until the end, where these are freed in no order.
    kept,      ///< Never freed.
};

/// Blocks that a program makes for one purpose.
struct Species {
    std::uint64_t share;
    Life life;
    std::vector<Sizes> parts;       ///< One block of each is made, and they are freed together.
    std::uint64_t most_growths = 0; ///< The last part is reallocated up to so often, half as large again.
};

/// Adds `count` members of these species, in a random order, and the requests that end their lives.
void populate(RandomTrace& trace, std::uint64_t count, const std::vector<Species>& species);

} // namespace mdriver
