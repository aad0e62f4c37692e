#pragma once

#include "allocators/block.hpp"

namespace allocators {

/// Never merges, so blocks only get smaller, and free space goes unused for being in pieces.
struct NeverCoalesce {
    static constexpr auto name = "never";
    static constexpr auto summary = "leave free neighbours apart";
    static constexpr bool leaves_free_neighbours = true;

    static Block freed(auto& /*heap*/, Block block) { return block; }
    static bool search_failed(auto& /*heap*/) { return false; }
};

} // namespace allocators
