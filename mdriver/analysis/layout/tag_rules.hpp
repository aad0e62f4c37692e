#pragma once

#include "mdriver/analysis/layout/breach.hpp"

namespace mdriver {

/// The blocks around the words that a request wrote.
struct Retiling {
    Blocks before, after;
    bool is_lost = false; ///< A header leads nowhere, so the rest of the heap cannot be found.
};

/// Brings `heap.blocks` up to date by reading the headers around the `written` words, which are in order.
Retiling retile(HeapState& heap, const std::vector<std::uint64_t>& written, bool in_init, Breaches& breaches);

/// Checks the headers and footers of what changed against each other and against the live payloads.
void check_tags(const HeapState& heap, const Retiling& change, Breaches& breaches);

} // namespace mdriver
