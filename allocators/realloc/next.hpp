#pragma once

#include "allocators/block.hpp"
#include "allocators/realloc/copy.hpp"

namespace allocators {

/// Stays in place if the block is large enough, or would be with the free block after it.
struct ReallocIntoNext {
    static constexpr auto name = "next";
    static constexpr auto summary = "grow into a free block that follows";

    static void* resize(auto& heap, void* payload, std::size_t size) {
        const Block block(payload);
        const std::size_t wanted = heap.block_size_for(size);
        if (wanted <= block.size())
            return payload;
        if (block.next().is_used() || block.size() + block.next().size() < wanted)
            return ReallocByCopy::resize(heap, payload, size);
        heap.absorb_next(block);
        heap.trim(block, wanted);
        return payload;
    }
};

} // namespace allocators
