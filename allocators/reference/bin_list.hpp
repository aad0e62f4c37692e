#pragma once

#include "allocators/checker.hpp"
#include "allocators/tally.hpp"

#include <algorithm>

namespace allocators::reference {

/// The free blocks of one bin. They come and go in constant time.
class BinList {
public:
    [[nodiscard]] bool is_empty() const { return first_ == 0; }

    void insert(Block block) {
        block.forward_link() = first_;
        block.backward_link() = 0;
        if (first_ != 0)
            Block::at(first_).backward_link() = block.link();
        first_ = block.link();
    }

    void remove(Block block) {
        const Word next = block.forward_link();
        const Word previous = block.backward_link();
        (previous != 0 ? Block::at(previous).forward_link() : first_) = next;
        if (next != 0)
            Block::at(next).backward_link() = previous;
    }

    /// The smallest of its first `looks` blocks that has `size` bytes or more. Null if there is none.
    [[nodiscard]] Block find_best(std::size_t size, int looks) const {
        // The spare bytes, then the address. A block that is too small wraps round to a huge number.
        std::uint64_t best = UINT64_MAX;
        for (Word link = first_; link != 0 && looks > 0; --looks, link = Block::at(link).forward_link()) {
            tally::count(&tally::Counts::examined);
            best = std::min(best, (Block::at(link).size() - size) << 32 | link);
            if (best >> 32 == 0)
                break;
        }
        return best >> 32 > largest_heap - size ? Block() : Block::at(static_cast<Word>(best));
    }

    /// Takes this list's blocks off `unlisted`.
    Flaw check(FreeBlocks& unlisted, std::size_t least, std::size_t bound) const {
        for (Word link = first_, previous = 0; link != 0;
             previous = link, link = Block::at(link).forward_link()) {
            if (link % 8 != 0 || link + 2 * word_size > memlib::heap.size())
                return {"a link points at no block of the heap"};
            const Block block = Block::at(link);
            if (block.is_used() || !unlisted.remove(block.offset()) || block.size() < least ||
                block.size() >= bound || block.backward_link() != previous)
                return {"a bin's list is damaged", block.offset()};
        }
        return {};
    }

private:
    Word first_ = 0;
};

} // namespace allocators::reference
