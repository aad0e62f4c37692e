#pragma once

#include "allocators/reference/ideas.hpp"
#include "allocators/reference/run_directory.hpp"
#include "allocators/reference/tagged_heap.hpp"

namespace allocators::reference {

/// Small blocks of a common size live in runs, and all others in a best-fit heap, of which the runs are
/// blocks too. docs/reference.md explains the design, and what each idea gains.
class Reference {
public:
    bool init(const Recipe& recipe);

    void* malloc(std::size_t size) {
        if (size - 1 < largest_slot() && runs_.block()) {
            const std::size_t slot_size = round_up(size, alignment_);
            if (void* slot = runs_.size_class(slot_size).quick.pop())
                return slot;
            if (Run* run = runs_.with_room(slot_size))
                return take_slot(run);
        }
        return malloc_slowly(size);
    }

    void free(void* payload) {
        // Any header is then on its way from memory while the map is read.
        __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(payload) - word_size), 1);
        if (const Run* run = runs_.owner_of(payload)) {
            runs_.size_class(run->slot_size()).quick.push(payload);
            quick_sizes_ |=
                static_cast<std::uint16_t>(1U << ((run->slot_size() - 1) >> std::countr_zero(alignment_)));
            if (!uses(Idea::quick_lists))
                empty_quick_lists();
        } else if (payload != nullptr) {
            free_tagged(Block(payload));
        }
    }

    /// For a block that exists, and a size above 0.
    void* resize(void* payload, std::size_t size);

    [[nodiscard]] Flaw check() const;
    void walk(Visitor& visitor) const;
    [[nodiscard]] Extent extent_of(void* payload) const;

private:
    static constexpr std::size_t slot_sizes = RunDirectory::slot_sizes;

    void* take_slot(Run* run) {
        void* slot = run->take();
        if (run->is_full())
            runs_.unlist(run);
        return slot;
    }

    [[nodiscard]] std::size_t largest_slot() const { return slot_sizes * alignment_; }
    [[nodiscard]] std::size_t small_index(std::size_t block_size) const {
        return (block_size - TaggedHeap::least) >> std::countr_zero(alignment_);
    }
    [[nodiscard]] bool uses(Idea idea) const { return without_ != idea; }
    [[nodiscard]] std::size_t least_growth() const { return uses(Idea::shortfall) ? 0 : 4096; }
    [[nodiscard]] std::size_t block_size_for(std::size_t size) const {
        return std::max(round_up(std::min(size, largest_heap) + word_size, alignment_), TaggedHeap::least);
    }

    void* malloc_slowly(std::size_t size);
    Block take_block(std::size_t size);
    Block take_table(std::size_t bytes);
    void* hand_out(Block block, std::size_t size);
    void free_tagged(Block block);
    void count_small(std::size_t block_size, int change);
    Block grow_in_place(Block block, std::size_t size);

    [[nodiscard]] bool deserves_run(std::size_t slot_size, std::size_t block_size) const;
    Run* make_run(std::size_t slot_size);
    void empty_quick_lists();
    [[nodiscard]] Flaw check_runs() const;
    [[nodiscard]] Flaw check_quick_lists() const;
    void for_each_quick_slot(auto use) const;
    void walk_blocks(Visitor& visitor) const;

    TaggedHeap heap_;
    RunDirectory runs_;
    std::uint16_t quick_sizes_ = 0; ///< A bit for each size whose quick list may hold a slot.
    /// Roughly how many tagged blocks of each small size are live.
    std::array<std::uint8_t, slot_sizes + 1> small_blocks_{};
    std::uint8_t alignment_ = 0;
    Idea without_ = Idea::nothing;
};
static_assert(sizeof(Reference) <= 128, "the lab allows no more globals");

} // namespace allocators::reference
