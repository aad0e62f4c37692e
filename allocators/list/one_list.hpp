#pragma once

#include "allocators/checker.hpp"
#include "allocators/list/free_list.hpp"

namespace allocators {

/// The free blocks in one list, searched by one fit policy.
template <FreeList List, class FitPolicy>
class OneList {
public:
    /// `number` tells this list from others in a picture of the heap.
    void reset(Block first_in_heap, Word number = 1) {
        list_.reset(first_in_heap);
        fit_ = {};
        number_ = number;
    }

    Block find(std::size_t size) { return fit_.find(list_, size); }

    void insert(Block block) {
        list_.insert(block);
        if constexpr (List::has_links)
            note(block, number_, list_.before(block));
        else
            note(block, 0, {});
    }

    void remove(Block block) {
        if constexpr (List::has_links)
            fit_.leaving(list_, block);
        list_.remove(block);
        tally::note({.offset = block.offset()});
    }

    void merged(Block whole) { fit_.merged(whole); }

    /// Takes this list's blocks off `unlisted`. They must all be of `least` bytes or more, and below `bound`.
    Flaw check(FreeBlocks& unlisted, std::size_t least = 0, std::size_t bound = SIZE_MAX) const {
        if constexpr (List::has_links)
            return check_list(list_, {least, bound, List::is_sorted}, unlisted);
        unlisted = {};
        return {};
    }

private:
    static void note(Block block, Word list, Block previous) {
        tally::note(
            {block.offset(), static_cast<Word>(block.size()), list, previous ? previous.offset() : 0});
    }

    List list_;
    [[no_unique_address]] FitPolicy fit_;
    Word number_ = 0;
};

} // namespace allocators
