#pragma once

#include "allocators/block.hpp"

#include <utility>

namespace allocators {

/// Leaves freed blocks as they are, since the same size is often wanted again, and merges the whole heap
/// only when a search fails.
class CoalesceLater {
public:
    static constexpr auto name = "deferred";
    static constexpr auto summary = "merge the whole heap when a search fails";
    static constexpr bool leaves_free_neighbours = true;

    Block freed(auto& heap, Block block) {
        any_to_merge_ |= heap.has_free_neighbour(block);
        return block;
    }

    /// Returns whether searching again could help.
    bool search_failed(auto& heap) {
        if (!std::exchange(any_to_merge_, false))
            return false;
        for (Block block = heap.first_block(); block.size() != 0; block = block.next()) {
            while (block.is_free() && block.next().is_free()) {
                heap.unlist(block);
                heap.list(heap.merge_with_neighbours(block));
            }
        }
        return true;
    }

private:
    bool any_to_merge_ = false;
};

} // namespace allocators
