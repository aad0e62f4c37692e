#pragma once

#include "allocators/checker.hpp"
#include "allocators/tally.hpp"

namespace allocators::reference {

/// Free blocks of one small size. Best fit leaves many of them behind, and nearly all are merged away again
/// unused, so they come and go in constant time instead of through a tree.
class SliverList {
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

    /// It must not be empty.
    Block take() {
        tally::count(&tally::Counts::examined);
        const Block block = Block::at(first_);
        remove(block);
        return block;
    }

    /// Takes this list's blocks off `unlisted`.
    Flaw check(FreeBlocks& unlisted, std::size_t size) const {
        for (Word link = first_, previous = 0; link != 0;
             previous = link, link = Block::at(link).forward_link()) {
            if (link % 8 != 0 || link + 2 * word_size > memlib::heap.size())
                return {"a link points at no block of the heap"};
            const Block block = Block::at(link);
            if (block.is_used() || !unlisted.remove(block.offset()) || block.size() != size ||
                block.backward_link() != previous)
                return {"a list of slivers is damaged", block.offset()};
        }
        return {};
    }

private:
    Word first_ = 0;
};

} // namespace allocators::reference
