#pragma once

#include "allocators/block.hpp"

#include <bitset>

namespace allocators::reference {

/// A used block of the tagged heap, divided into equal slots that need no headers.
///
///     | header | slot | slot | ... | slot | Run |
///
/// This record ends it, so that with the header it fills 16 bytes and costs no padding. A free slot holds the
/// place of the next, and a place is a distance back from the record, in units of 8 bytes.
class Run {
public:
    static constexpr std::size_t unit = 8;
    static constexpr Word last_place = 511;
    static constexpr std::size_t most_slots = 255;
    static constexpr std::size_t overhead = 4 * word_size;

    static Run* at(Word link) { return reinterpret_cast<Run*>(Block::at(link).payload()); }

    static Run* make(Block block, std::size_t slot_size, std::size_t slots) {
        Run* run = at(block.link() + static_cast<Word>(slots * slot_size));
        const auto step = static_cast<Word>(slot_size / unit);
        const auto span = static_cast<Word>(slots * step);
        run->first_free_ = run->span_ = span & last_place;
        run->used_ = 0;
        run->step_less_one_ = (step - 1) & 31;
        for (Word place = span; place != 0; place -= step)
            run->slot_at(place) = place - step;
        return run;
    }

    void* take() {
        Word& slot = slot_at(first_free_);
        first_free_ = slot & last_place;
        ++used_;
        return &slot;
    }

    void put_back(void* slot) {
        *static_cast<Word*>(slot) = first_free_;
        first_free_ =
            static_cast<Word>(reinterpret_cast<std::byte*>(this) - static_cast<std::byte*>(slot)) / unit &
            last_place;
        --used_;
    }

    [[nodiscard]] bool is_full() const { return first_free_ == 0; }
    [[nodiscard]] bool is_empty() const { return used_ == 0; }
    [[nodiscard]] std::size_t slot_size() const { return (step_less_one_ + std::size_t{1}) * unit; }
    [[nodiscard]] Word bytes() const { return span_ * Word{unit}; }
    [[nodiscard]] Word link() const {
        return static_cast<Word>(reinterpret_cast<const std::byte*>(this) - memlib::heap.start());
    }
    [[nodiscard]] Block block() const { return Block::at(link() - bytes()); }

    /// Sets the bit of each free slot. Returns false if their chain does not agree with the record.
    bool find_free_slots(std::bitset<most_slots + 1>& free) {
        const std::size_t slots = bytes() / slot_size();
        for (Word place = first_free_; place != 0; place = slot_at(place)) {
            const std::size_t number = (bytes() - place * unit) / slot_size();
            if (place > span_ || place * unit % slot_size() != 0 || number >= most_slots || free[number])
                return false;
            free[number] = true;
        }
        return free.count() + used_ == slots;
    }

    // Among the runs of its size that have a free slot.
    Word next;
    Word previous;

private:
    Word& slot_at(Word place) {
        return *reinterpret_cast<Word*>(reinterpret_cast<std::byte*>(this) - place * unit);
    }

    Word first_free_ : 9;
    Word span_ : 9;
    Word step_less_one_ : 6;
    Word used_ : 8;
};
static_assert(sizeof(Run) + word_size == Run::overhead);

} // namespace allocators::reference
