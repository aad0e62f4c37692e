#pragma once

// Heap checks and walks, shared by every allocator made of `Block`s. None trusts the heap: a size or a
// link is tested before it is followed.

#include "allocators/inspection.hpp"
#include "allocators/list/explicit_list.hpp"
#include "allocators/recipe.hpp"

namespace allocators {

/// A set of free blocks, as a count and a checksum, so that a checker needs no memory.
class FreeBlocks {
public:
    void add(std::size_t offset);

    /// Returns false if the set was empty.
    bool remove(std::size_t offset);

    /// A flaw unless exactly the blocks that were added have been removed.
    [[nodiscard]] Flaw flaw() const;

private:
    std::size_t count_ = 0;
    std::uint64_t checksum_ = 0;
};

struct TagRules {
    Sizes sizes;
    bool used_blocks_have_footers;
    bool free_blocks_may_touch;
};

struct ListRules {
    std::size_t least;
    std::size_t bound;
    bool sorted;
};

/// Whether the block's size is legal and keeps it inside the heap.
Flaw check_size(Block block, const Sizes& sizes);

/// Checks the tags from `first` to the epilogue, and adds each free block to `free_blocks`.
Flaw check_tags(Block first, const TagRules& rules, FreeBlocks& free_blocks);

/// Checks the links, and removes each listed block from `unlisted`.
Flaw check_list(const LinkedList& list, const ListRules& rules, FreeBlocks& unlisted);

/// Whether `block` is the last word of the heap, where an epilogue is.
bool is_heap_end(Block block);

Extent block_extent(Block block, std::size_t used_footer, std::size_t free_footer);

/// Visits the whole heap, from its start to its end.
void walk_blocks(Block first, std::size_t used_footer, std::size_t free_footer, Visitor& visitor);

} // namespace allocators
