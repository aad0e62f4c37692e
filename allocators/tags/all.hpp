#pragma once

#include "allocators/block.hpp"

namespace allocators {

/// Boundary tags: every block repeats its header in a footer, so the next block can find its start.
struct FootersOnAll {
    static constexpr auto name = "all";
    static constexpr auto summary = "every block has a header and a footer";
    static constexpr std::size_t used_footer = word_size;

    static void mark_used(Block block, std::size_t size) { write(block, size, Block::used_flag); }
    static void mark_free(Block block, std::size_t size) { write(block, size, 0); }
    static bool follows_free(Block block) { return (block.previous_footer() & Block::used_flag) == 0; }

private:
    static void write(Block block, std::size_t size, Word flag) {
        block.header() = block.plus(size).previous_footer() = static_cast<Word>(size) | flag;
    }
};

} // namespace allocators
