#pragma once

#include "allocators/block.hpp"

namespace allocators {

/// Only a free block is ever merged with, so only it needs a footer. A flag in the next header says
/// whether there is one to read.
struct FootersOnFree {
    static constexpr auto name = "free";
    static constexpr auto summary = "only free blocks have a footer";
    static constexpr std::size_t used_footer = 0;

    static void mark_used(Block block, std::size_t size) {
        block.header() =
            static_cast<Word>(size) | Block::used_flag | (block.header() & Block::follows_free_flag);
        block.plus(size).header() &= ~Block::follows_free_flag;
    }

    static void mark_free(Block block, std::size_t size) {
        block.header() = static_cast<Word>(size) | (block.header() & Block::follows_free_flag);
        block.plus(size).previous_footer() = static_cast<Word>(size);
        block.plus(size).header() |= Block::follows_free_flag;
    }

    static bool follows_free(Block block) { return (block.header() & Block::follows_free_flag) != 0; }
};

} // namespace allocators
