#pragma once

#include "allocators/block.hpp"

namespace allocators {

/// Merges a block with its free neighbours as it is freed, so no two free blocks ever touch.
struct CoalesceAtOnce {
    static constexpr auto name = "immediate";
    static constexpr auto summary = "merge with free neighbours on every free";
    static constexpr bool leaves_free_neighbours = false;

    static Block freed(auto& heap, Block block) { return heap.merge_with_neighbours(block); }
    static bool search_failed(auto& /*heap*/) { return false; }
};

} // namespace allocators
