#pragma once

#include "allocators/checker.hpp"
#include "allocators/tally.hpp"

namespace allocators::reference {

/// Free blocks in a search tree, by size and then by address, so that the best fit is found in logarithmic
/// time.
///
/// It is a treap: each block also has a rank, and none is below one of lower rank. Ranks that look random
/// keep the tree shallow. A block's rank is a hash of its address, so a node needs only the two links that
/// any free block has.
class SizeTree {
public:
    [[nodiscard]] bool is_empty() const { return root_ == 0; }

    void insert(Block block) {
        const Word link = block.link();
        const std::uint64_t key = key_of(link);
        Word* slot = &root_;
        while (*slot != 0 && rank(*slot) > rank(link))
            slot = &child(*slot, key > key_of(*slot));
        // What was here is split into the new node's two subtrees.
        std::array<Word*, 2> ends{&child(link, false), &child(link, true)};
        for (Word node = *slot; node != 0;) {
            const bool is_greater = key_of(node) > key;
            *ends[is_greater] = node;
            ends[is_greater] = &child(node, !is_greater);
            node = *ends[is_greater];
        }
        *ends[0] = *ends[1] = 0;
        *slot = link;
    }

    void remove(Block block) {
        const Word link = block.link();
        const std::uint64_t key = key_of(link);
        Word* slot = &root_;
        while (*slot != link)
            slot = &child(*slot, key > key_of(*slot));
        cut(slot);
    }

    /// Removes the smallest block of `size` to `most` bytes, the lowest of its size. Null if there is none.
    Block take_best(std::size_t size, std::size_t most) {
        Word* best = nullptr;
        for (Word* slot = &root_; *slot != 0;) {
            tally::count(&tally::Counts::examined);
            const bool fits = Block::at(*slot).size() >= size;
            best = fits ? slot : best;
            slot = &child(*slot, !fits);
        }
        if (best == nullptr || Block::at(*best).size() > most)
            return {};
        const Block block = Block::at(*best);
        cut(best);
        return block;
    }

    /// Takes this tree's blocks off `unlisted`. They must be of `least` bytes or more, and below `bound`.
    Flaw check(FreeBlocks& unlisted, std::uint64_t least, std::uint64_t bound) const {
        return check(root_, {least << 32, (bound << 32) - 1, UINT32_MAX}, unlisted);
    }

private:
    struct Bounds {
        std::uint64_t low, high;
        Word rank;
    };

    static Word& child(Word link, bool right) { return (&Block::at(link).forward_link())[right]; }
    static std::uint64_t key_of(Word link) { return std::uint64_t{Block::at(link).size()} << 32 | link; }

    static Word rank(Word link) {
        const Word mixed = link * 0x9E37'79B1;
        return (mixed ^ mixed >> 15) * 0x85EB'CA6B;
    }

    /// Puts the node's two subtrees, zipped together, in its place.
    static void cut(Word* slot) {
        std::array<Word, 2> sides{child(*slot, false), child(*slot, true)};
        while (sides[0] != 0 && sides[1] != 0) {
            const bool right_wins = rank(sides[1]) > rank(sides[0]);
            *slot = sides[right_wins];
            slot = &child(*slot, !right_wins);
            sides[right_wins] = *slot;
        }
        *slot = sides[0] | sides[1];
    }

    static Flaw check(Word link, Bounds bounds, FreeBlocks& unlisted) {
        if (link == 0)
            return {};
        if (link % 8 != 0 || link + 2 * word_size > memlib::heap.size())
            return {"a link points at no block of the heap"};
        const Block block = Block::at(link);
        const std::uint64_t key = key_of(link);
        if (block.is_used() || !unlisted.remove(block.offset()))
            return {"a tree holds a block that is not free", block.offset()};
        if (key < bounds.low || key > bounds.high || rank(link) > bounds.rank)
            return {"a tree is out of order", block.offset()};
        const Flaw flaw = check(child(link, false), {bounds.low, key - 1, rank(link)}, unlisted);
        return flaw ? flaw : check(child(link, true), {key + 1, bounds.high, rank(link)}, unlisted);
    }

    Word root_ = 0;
};

} // namespace allocators::reference
