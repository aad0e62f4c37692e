#pragma once

#include "allocators/list/one_list.hpp"

#include <array>
#include <bit>

namespace allocators {

/// Segregated fits: a list for each power of two. A search starts in the list where the size belongs
/// and moves up, so it never looks at the many blocks that are far too small.
template <FreeList List, class FitPolicy>
class SizeClasses {
public:
    void reset(Block first_in_heap) {
        for (Word index = 0; index < class_count; ++index)
            lists_[index].reset(first_in_heap, index + 1);
    }

    Block find(std::size_t size) {
        for (std::size_t index = class_of(size); index < class_count; ++index)
            if (const Block block = lists_[index].find(size))
                return block;
        return {};
    }

    void insert(Block block) { lists_[class_of(block.size())].insert(block); }
    void remove(Block block) { lists_[class_of(block.size())].remove(block); }

    /// A merged block has already left its list, and with it the memory of that list's fit policy.
    static void merged(Block /*whole*/) {}

    Flaw check(FreeBlocks& unlisted) const {
        for (std::size_t index = 0; index < class_count; ++index)
            if (const Flaw flaw = lists_[index].check(unlisted, smallest << index, smallest << (index + 1)))
                return flaw;
        return {};
    }

private:
    static constexpr std::size_t smallest = 16;
    static constexpr std::size_t class_count = 28;

    /// 16 to 31 bytes are class 0, 32 to 63 are class 1, and so on.
    static std::size_t class_of(std::size_t size) { return std::bit_width(size / smallest) - 1; }

    std::array<OneList<List, FitPolicy>, class_count> lists_;
};

} // namespace allocators
