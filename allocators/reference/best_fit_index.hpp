#pragma once

#include "allocators/reference/bin_list.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <utility>

namespace allocators::reference {

/// Free blocks in bins by size, with a bit for each bin that is not empty.
///
/// A narrow bin holds one size, or from 128 units of alignment up a 64th of a power of two, so its first
/// block is as good as any. A wide bin holds a whole power of two, and is searched. The globals have room for
/// only 8 narrow bins. A heap with many holes gets a table of more, as far as it can afford one.
class BestFitIndex {
public:
    void init(std::size_t alignment) {
        unit_bits_ = static_cast<std::uint8_t>(std::countr_zero(alignment));
        set_narrow_count(own_count);
    }

    void insert(Block block) {
        if (is_narrow(block.size())) {
            const unsigned bin = narrow_bin_of(block.size());
            narrow_bins()[bin].insert(block);
            bitmap()[bin / 64] |= std::uint64_t{1} << bin % 64;
            words_in_use_ |= static_cast<std::uint8_t>(1U << bin / 64);
        } else {
            const unsigned bin = wide_bin_of(block.size());
            wide_bins_[bin].insert(block);
            wide_in_use_ |= static_cast<std::uint16_t>(1U << bin);
            ++in_wide_bins_;
        }
    }

    void remove(Block block) {
        if (is_narrow(block.size()))
            remove_narrow(block, narrow_bin_of(block.size()));
        else
            remove_wide(block, wide_bin_of(block.size()));
    }

    /// Removes the smallest block that it finds of `size` to `most` bytes. Null if there is none.
    Block take_best(std::size_t size, std::size_t most) {
        tally::count(&tally::Counts::searches);
        const unsigned own = is_narrow(size) ? narrow_bin_of(size) : no_bin;
        for (unsigned bin = first_in_use(own); bin != no_bin; bin = first_in_use(bin + 1)) {
            if (const Block block = narrow_bins()[bin].find_best(size, bin == own ? narrow_looks : 1)) {
                if (block.size() > most)
                    return {};
                remove_narrow(block, bin);
                return block;
            }
        }
        return is_narrow(most) ? Block() : take_wide(size, most);
    }

    [[nodiscard]] Block table() const { return Block::from_link(table_); }

    /// The bytes of a larger table, if the wide bins are crowded and it would take a 2000th of the heap; else
    /// 0.
    [[nodiscard]] std::size_t table_wanted() const {
        if (in_wide_bins_ < 2 * wide_looks || narrow_count_ == most_count)
            return 0;
        const std::size_t count =
            std::min<std::size_t>(std::bit_floor(memlib::heap.size() / 2000 / sizeof(BinList)), most_count);
        return count >= 64 && count > narrow_count_ ? sizeof(Bitmap) + count * sizeof(BinList) : 0;
    }

    /// Moves to a used block with that many bytes of payload. Returns the old table, if there was one.
    Block refine(Block larger, std::size_t bytes) {
        const Block old = table();
        std::memset(larger.payload(), 0, bytes);
        std::memcpy(larger.payload(), bitmap(), old ? sizeof(Bitmap) : sizeof own_bitmap_);
        std::memcpy(larger.payload() + sizeof(Bitmap), narrow_bins(), narrow_count_ * sizeof(BinList));
        table_ = larger.link();
        set_narrow_count(static_cast<unsigned>((bytes - sizeof(Bitmap)) / sizeof(BinList)));
        wide_in_use_ = in_wide_bins_ = 0;
        for (BinList wide : std::exchange(wide_bins_, {})) {
            while (const Block block = wide.find_best(0, 1)) {
                wide.remove(block);
                insert(block);
            }
        }
        return old;
    }

    Flaw check(FreeBlocks& unlisted) {
        for (unsigned bin = 0; bin < narrow_count_; ++bin) {
            if (narrow_bins()[bin].is_empty() == (first_in_use(bin) == bin))
                return {"the bitmap is wrong about whether a bin is empty"};
            if (const Flaw flaw = narrow_bins()[bin].check(unlisted, least_of(bin), least_of(bin + 1)))
                return flaw;
        }
        for (unsigned bin = 0; bin < wide_count; ++bin) {
            if (wide_bins_[bin].is_empty() == ((wide_in_use_ >> bin & 1) != 0))
                return {"the bitmap is wrong about whether a bin is empty"};
            const std::size_t least = std::size_t{1} << narrow_bits_ << bin;
            if (const Flaw flaw =
                    wide_bins_[bin].check(unlisted, least, bin + 1 < wide_count ? 2 * least : largest_heap))
                return flaw;
        }
        return {};
    }

private:
    static constexpr unsigned own_count = 8;
    static constexpr unsigned most_count = 512;
    static constexpr unsigned no_bin = most_count;
    static constexpr unsigned wide_count = 10;
    static constexpr unsigned fineness =
        6; ///< How many bits of a size, after its highest, choose a narrow bin.
    // A search looks at no more blocks of a bin than these, so no request takes long.
    static constexpr int narrow_looks = 4;
    static constexpr int wide_looks = 16;

    using Bitmap = std::array<std::uint64_t, most_count / 64>;

    [[nodiscard]] bool is_narrow(std::size_t size) const { return size >> narrow_bits_ == 0; }

    /// Like a floating-point number: an exponent, then the size's highest bits.
    [[nodiscard]] unsigned narrow_bin_of(std::size_t size) const {
        const auto units = static_cast<unsigned>(size >> unit_bits_);
        const auto dropped = static_cast<unsigned>(std::bit_width(units | 1U << fineness)) - 1 - fineness;
        return (dropped << fineness) + (units >> dropped);
    }

    [[nodiscard]] Word least_of(unsigned narrow_bin) const {
        const unsigned dropped = std::max(narrow_bin >> fineness, 1U) - 1;
        return (narrow_bin - (dropped << fineness)) << dropped << unit_bits_;
    }

    [[nodiscard]] unsigned wide_bin_of(std::size_t size) const {
        return std::min(static_cast<unsigned>(std::bit_width(size >> narrow_bits_ >> 1)), wide_count - 1);
    }

    void set_narrow_count(unsigned count) {
        narrow_count_ = static_cast<std::uint16_t>(count);
        narrow_bits_ = static_cast<std::uint8_t>(std::countr_zero(least_of(count)));
    }

    std::uint64_t* bitmap() {
        return table_ != 0 ? reinterpret_cast<std::uint64_t*>(Block::at(table_).payload()) : &own_bitmap_;
    }

    BinList* narrow_bins() {
        return table_ != 0 ? reinterpret_cast<BinList*>(Block::at(table_).payload() + sizeof(Bitmap))
                           : own_bins_.data();
    }

    /// The first narrow bin from this one on that is not empty.
    unsigned first_in_use(unsigned from) {
        if (from >= narrow_count_)
            return no_bin;
        if (const std::uint64_t bits = bitmap()[from / 64] >> from % 64)
            return from + static_cast<unsigned>(std::countr_zero(bits));
        const unsigned later_words = words_in_use_ & 0xFEU << from / 64;
        if (later_words == 0)
            return no_bin;
        const auto word = static_cast<unsigned>(std::countr_zero(later_words));
        return 64 * word + static_cast<unsigned>(std::countr_zero(bitmap()[word]));
    }

    Block take_wide(std::size_t size, std::size_t most) {
        const unsigned first = wide_bin_of(size);
        for (unsigned bins = unsigned{wide_in_use_} >> first << first; bins != 0; bins &= bins - 1) {
            const auto bin = static_cast<unsigned>(std::countr_zero(bins));
            if (const Block block = wide_bins_[bin].find_best(size, wide_looks)) {
                if (block.size() > most)
                    return {};
                remove_wide(block, bin);
                return block;
            }
        }
        return {};
    }

    void remove_narrow(Block block, unsigned bin) {
        BinList& list = narrow_bins()[bin];
        list.remove(block);
        const std::uint64_t bits = bitmap()[bin / 64] &= ~(std::uint64_t{list.is_empty()} << bin % 64);
        words_in_use_ &= static_cast<std::uint8_t>(~(unsigned{bits == 0} << bin / 64));
    }

    void remove_wide(Block block, unsigned bin) {
        wide_bins_[bin].remove(block);
        wide_in_use_ &= static_cast<std::uint16_t>(~(unsigned{wide_bins_[bin].is_empty()} << bin));
        --in_wide_bins_;
    }

    std::uint64_t own_bitmap_ = 0;
    std::array<BinList, own_count> own_bins_{};
    std::array<BinList, wide_count> wide_bins_{};
    Word table_ = 0;
    std::uint16_t narrow_count_ = 0;
    std::uint16_t wide_in_use_ = 0;  ///< A bit for each wide bin.
    std::uint16_t in_wide_bins_ = 0; ///< Blocks. Of use only until the table is whole.
    std::uint8_t words_in_use_ = 0;  ///< A bit for each word of the bitmap.
    std::uint8_t narrow_bits_ = 0;   ///< Sizes of no more bits than this have narrow bins.
    std::uint8_t unit_bits_ = 0;
};

} // namespace allocators::reference
