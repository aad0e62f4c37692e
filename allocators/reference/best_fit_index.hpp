#pragma once

#include "allocators/reference/size_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace allocators::reference {

/// A tree for each half of each power of two, which keeps them all small, and a bit for each that is not
/// empty.
class BestFitIndex {
public:
    void insert(Block block) {
        const unsigned bin = bin_of(block.size());
        trees_[bin].insert(block);
        occupied_ |= Word{1} << bin;
    }

    void remove(Block block) {
        const unsigned bin = bin_of(block.size());
        trees_[bin].remove(block);
        note_removal(bin);
    }

    /// Removes the smallest block of `size` to `most` bytes. Null if there is none.
    Block take_best(std::size_t size, std::size_t most) {
        tally::count(&tally::Counts::searches);
        for (Word bins = occupied_ & ~Word{0} << bin_of(size); bins != 0; bins &= bins - 1) {
            const auto bin = static_cast<unsigned>(std::countr_zero(bins));
            if (least_of(bin) > most)
                break;
            if (const Block block = trees_[bin].take_best(size, most)) {
                note_removal(bin);
                return block;
            }
        }
        return {};
    }

    Flaw check(FreeBlocks& unlisted) const {
        for (unsigned bin = 0; bin < bin_count; ++bin) {
            if (trees_[bin].is_empty() == ((occupied_ >> bin & 1) != 0))
                return {"the bitmap is wrong about whether a tree is empty"};
            if (const Flaw flaw = trees_[bin].check(unlisted, least_of(bin),
                                                    bin + 1 < bin_count ? least_of(bin + 1) : largest_heap))
                return flaw;
        }
        return {};
    }

private:
    /// As many as fit in the lab's allowance for globals.
    static constexpr unsigned bin_count = 22;

    /// The bins start at 16, 24, 32, 48, 64, 96 and so on.
    static std::size_t least_of(unsigned bin) { return std::size_t{2 + bin % 2} << (bin / 2 + 3); }

    static unsigned bin_of(std::size_t size) {
        const auto shift = static_cast<unsigned>(std::bit_width(size)) - 2;
        return std::min(2 * (shift - 3) + static_cast<unsigned>(size >> shift & 1), bin_count - 1);
    }

    void note_removal(unsigned bin) { occupied_ &= ~(Word{trees_[bin].is_empty()} << bin); }

    std::array<SizeTree, bin_count> trees_{};
    Word occupied_ = 0;
};

} // namespace allocators::reference
