#pragma once

#include "allocators/block.hpp"
#include "allocators/realloc/copy.hpp"

namespace allocators {

/// Tries everything nearby before it moves: shrinking, the free block after, the free block before, and
/// the end of the heap.
struct ReallocInPlace {
    static constexpr auto name = "full";
    static constexpr auto summary = "shrink, or grow into either neighbour or the heap's end";

    static void* resize(auto& heap, void* payload, std::size_t size) {
        Block block(payload);
        const std::size_t wanted = heap.block_size_for(size);
        const Block beyond = block.next().is_free() ? block.next().next() : block.next();
        const auto forwards = static_cast<std::size_t>(beyond.payload() - block.payload());
        const std::size_t backwards = heap.follows_free(block) ? block.previous().size() : 0;

        if (forwards + backwards < wanted) {
            const bool ends_the_heap = beyond.size() == 0;
            if (!ends_the_heap || !heap.grow(wanted - forwards))
                return ReallocByCopy::resize(heap, payload, size);
        } else if (forwards < wanted) {
            block = heap.absorb_previous(block);
        }
        while (block.size() < wanted)
            heap.absorb_next(block);
        heap.trim(block, wanted);
        return block.payload();
    }
};

} // namespace allocators
