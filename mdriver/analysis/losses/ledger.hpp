#pragma once

#include "mdriver/analysis/losses/tiling.hpp"

namespace mdriver {

/// The clearest of the requests at which something happened.
struct Occasion {
    RequestIndex request = 0;
    std::uint64_t room = 0;   ///< The free bytes that it is about.
    std::uint64_t pieces = 0; ///< How many blocks those were.
    std::uint64_t times = 0;  ///< How often it happened in all.
};

/// The free blocks at a request that none of them could serve.
struct Holes {
    RequestIndex request = 0;
    std::uint64_t count = 0;
    std::uint64_t typical = 0;
    std::uint64_t typically_apart = 0; ///< The live bytes between two.
};

/// Why the heap holds more than its live blocks do at their peak.
struct Ledger {
    // These add up to that excess.
    std::uint64_t own = 0;
    std::uint64_t unused = 0;
    std::uint64_t holes = 0;
    std::uint64_t vacated = 0;
    std::uint64_t not_merged = 0;
    std::uint64_t not_reused = 0;
    std::uint64_t lost = 0;

    Occasion passed_over, unmerged, last_growth;
    Occasion first_loss;              ///< `room` is what was lost there.
    Occasion move;                    ///< The largest block that realloc moved while the heap grew.
    std::uint64_t needless_moves = 0; ///< The block had room after it, or ended the heap.
    std::uint64_t unused_pieces = 0;
    Holes too_small;
    std::vector<std::pair<RequestIndex, std::uint64_t>> needless_growths;
};

Ledger keep_ledger(const Trace& trace, const History& history, const WholeBlocks& blocks,
                   const Reading& reading);

} // namespace mdriver
