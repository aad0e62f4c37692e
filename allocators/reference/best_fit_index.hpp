#pragma once

#include "allocators/reference/size_tree.hpp"
#include "allocators/reference/sliver_list.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <memory>

namespace allocators::reference {

/// Free blocks in bins by size, with a bit for each bin that is not empty. The smallest sizes have a list
/// each, and the others are in trees.
///
/// At first there is a tree for each power of two, which is all that fits among the globals. A heap that can
/// afford a table gets 16 for each, which keeps every tree shallow.
class BestFitIndex {
    static constexpr unsigned list_count = 6;
    static constexpr unsigned coarse_count = 10;
    static constexpr unsigned fine_count = 3 * 64 - list_count;
    static constexpr unsigned no_bin = list_count + fine_count;

public:
    static constexpr std::size_t table_size = fine_count * sizeof(SizeTree);

    void insert(Block block) {
        const unsigned bin = bin_of(block.size());
        if (bin < list_count)
            lists_[bin].insert(block);
        else
            tree(bin).insert(block);
        occupied_[bin / 64] |= std::uint64_t{1} << bin % 64;
        ++blocks_;
    }

    void remove(Block block) {
        const unsigned bin = bin_of(block.size());
        if (bin < list_count)
            lists_[bin].remove(block);
        else
            tree(bin).remove(block);
        note_removal(bin);
    }

    /// Removes the smallest block of `size` to `most` bytes. Null if there is none.
    Block take_best(std::size_t size, std::size_t most) {
        tally::count(&tally::Counts::searches);
        for (unsigned bin = first_occupied(bin_of(size)); bin != no_bin && least_of(bin) <= most;
             bin = first_occupied(bin + 1)) {
            if (const Block block = bin < list_count ? lists_[bin].take() : tree(bin).take_best(size, most)) {
                note_removal(bin);
                return block;
            }
        }
        return {};
    }

    [[nodiscard]] Block table() const { return Block::from_link(table_); }

    /// Once there are blocks enough to make the trees deep, and it would take less than a thousandth of the
    /// heap.
    [[nodiscard]] bool wants_table() const {
        return table_ == 0 && blocks_ > 4 * coarse_count && memlib::heap.size() > 1000 * table_size;
    }

    /// Moves the trees' blocks into finer bins, in a used block with `table_size` bytes of payload.
    void refine(Block table) {
        std::uninitialized_value_construct_n(reinterpret_cast<SizeTree*>(table.payload()), fine_count);
        table_ = table.link();
        occupied_[0] &= (1 << list_count) - 1;
        for (SizeTree& coarse : coarse_)
            while (const Block block = coarse.take_best(0, SIZE_MAX))
                insert(block);
    }

    Flaw check(FreeBlocks& unlisted) {
        for (unsigned bin = 0; bin <= last_bin(); ++bin) {
            if (is_empty(bin) == (first_occupied(bin) == bin))
                return {"the bitmap is wrong about whether a bin is empty"};
            const std::size_t bound = bin < last_bin() ? least_of(bin + 1) : largest_heap;
            if (const Flaw flaw = bin < list_count ? lists_[bin].check(unlisted, least_of(bin))
                                                   : tree(bin).check(unlisted, least_of(bin), bound))
                return flaw;
        }
        return {};
    }

private:
    /// The lists hold 16, 24 and so on, and the trees start at 2 to this power.
    static constexpr unsigned first_power = 6;

    /// How many bits of a size, after its highest, choose the bin.
    [[nodiscard]] unsigned fineness() const { return table_ != 0 ? 4 : 0; }
    [[nodiscard]] unsigned last_bin() const {
        return list_count - 1 + (table_ != 0 ? fine_count : coarse_count);
    }

    [[nodiscard]] unsigned bin_of(std::size_t size) const {
        const auto power = static_cast<unsigned>(std::bit_width(size)) - 1;
        const auto step = static_cast<unsigned>(size >> (power - fineness())) - (1U << fineness());
        return power < first_power
                   ? static_cast<unsigned>(size - 16) / 8
                   : std::min(list_count + ((power - first_power) << fineness()) + step, last_bin());
    }

    [[nodiscard]] std::size_t least_of(unsigned bin) const {
        if (bin < list_count)
            return 16 + 8 * std::size_t{bin};
        const unsigned steps = 1U << fineness();
        const unsigned power = first_power + ((bin - list_count) >> fineness());
        return std::size_t{steps + ((bin - list_count) & (steps - 1))} << (power - fineness());
    }

    [[nodiscard]] unsigned first_occupied(unsigned from) const {
        for (; from < no_bin; from = (from / 64 + 1) * 64)
            if (const std::uint64_t bits = occupied_[from / 64] >> from % 64)
                return from + static_cast<unsigned>(std::countr_zero(bits));
        return no_bin;
    }

    SizeTree& tree(unsigned bin) {
        return (table_ != 0 ? reinterpret_cast<SizeTree*>(Block::at(table_).payload())
                            : coarse_.data())[bin - list_count];
    }

    bool is_empty(unsigned bin) { return bin < list_count ? lists_[bin].is_empty() : tree(bin).is_empty(); }

    void note_removal(unsigned bin) {
        occupied_[bin / 64] &= ~(std::uint64_t{is_empty(bin)} << bin % 64);
        --blocks_;
    }

    std::array<std::uint64_t, 3> occupied_{};
    std::array<SliverList, list_count> lists_{};
    std::array<SizeTree, coarse_count> coarse_{};
    Word table_ = 0;
    Word blocks_ = 0; ///< Of use only until there is a table.
};

} // namespace allocators::reference
