#pragma once

#include "allocators/reference/quick_list.hpp"
#include "allocators/reference/run.hpp"

#include <array>
#include <bit>
#include <cstring>

namespace allocators::reference {

/// Finds a run with room for a size, and the run that an address is in. Its tables are a used block of the
/// heap, which exists only once there is a run.
///
/// The heap is thought of as pages. For each page's first byte, the map has the distance to the record of the
/// run that covers it. No run is shorter than a page, so a slot's run covers the start of its page or of the
/// next.
class RunDirectory {
public:
    static constexpr Word page = 512;
    static constexpr std::size_t slot_sizes = 16;

    void init(std::size_t alignment) { unit_bits_ = static_cast<unsigned>(std::countr_zero(alignment)) & 7; }

    struct SizeClass {
        QuickList quick;
        Word first; ///< Of the runs with a free slot.
        Word bytes; ///< In all its runs.
    };

    /// In bytes. The map has one byte for a distance, which it counts in units of the alignment.
    [[nodiscard]] std::size_t longest_run() const { return Run::most_slots << unit_bits_; }

    [[nodiscard]] Block block() const { return Block::from_link(tables_); }
    [[nodiscard]] SizeClass& size_class(std::size_t slot_size) const {
        return classes()[(slot_size >> unit_bits_) - 1];
    }

    [[nodiscard]] Run* with_room(std::size_t slot_size) const {
        return tables_ != 0 && size_class(slot_size).first != 0 ? Run::at(size_class(slot_size).first)
                                                                : nullptr;
    }

    /// Null for a block that has a header of its own.
    [[nodiscard]] Run* owner_of(const void* payload) const {
        const std::size_t link = reinterpret_cast<std::uintptr_t>(payload) -
                                 reinterpret_cast<std::uintptr_t>(memlib::heap.start());
        std::size_t number = link / page;
        if (number + 1 >= pages_)
            return nullptr;
        number +=
            link % page >= distance_at(number) ? 1 : 0; // This needs no branch, which could not be predicted.
        Run* run = Run::at(static_cast<Word>(number * page + distance_at(number)));
        return map()[number] != 0 && link >= run->link() - run->bytes() ? run : nullptr;
    }

    [[nodiscard]] bool covers(Block run) const { return run.next().link() / page + 1 < pages_; }

    /// The payload for tables that cover the whole heap, with room to grow.
    static std::size_t size_for_heap() {
        const std::size_t pages = memlib::heap.size() / page + 2;
        return sizeof(Classes) + (pages + pages / 4);
    }

    /// Returns the old block, if there was one.
    Block move_to(Block larger) {
        const Block old = block();
        const std::size_t size = larger.size() - word_size;
        std::memset(larger.payload(), 0, size);
        if (old)
            std::memcpy(larger.payload(), old.payload(), old.size() - word_size);
        tables_ = larger.link();
        pages_ = (size - sizeof(Classes)) % (1 << 29);
        return old;
    }

    void add(Run* run) {
        map_pages(run, true);
        size_class(run->slot_size()).bytes += run->bytes();
        list(run);
    }

    void remove(Run* run) {
        map_pages(run, false);
        size_class(run->slot_size()).bytes -= run->bytes();
        unlist(run);
    }

    void list(Run* run) {
        Word& first = size_class(run->slot_size()).first;
        run->next = first;
        run->previous = 0;
        if (first != 0)
            Run::at(first)->previous = run->link();
        first = run->link();
    }

    void unlist(Run* run) {
        (run->previous != 0 ? Run::at(run->previous)->next : size_class(run->slot_size()).first) = run->next;
        if (run->next != 0)
            Run::at(run->next)->previous = run->previous;
    }

private:
    using Classes = std::array<SizeClass, slot_sizes>;

    [[nodiscard]] Classes& classes() const {
        return *reinterpret_cast<Classes*>(Block::at(tables_).payload());
    }
    [[nodiscard]] std::uint8_t* map() const { return reinterpret_cast<std::uint8_t*>(&classes() + 1); }

    [[nodiscard]] std::size_t distance_at(std::size_t number) const {
        return std::size_t{map()[number]} << unit_bits_;
    }

    void map_pages(const Run* run, bool present) {
        for (Word start = (run->block().link() + page - 1) / page * page; start < run->link(); start += page)
            map()[start / page] =
                present ? static_cast<std::uint8_t>((run->link() - start) >> unit_bits_) : 0;
    }

    Word tables_ = 0;
    Word pages_ : 29 = 0;
    Word unit_bits_ : 3 = 0;
};

} // namespace allocators::reference
