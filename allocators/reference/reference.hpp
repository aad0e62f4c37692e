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
        if (size - 1 < largest_slot())
            if (Run* run = runs_.with_room(round_up(size, alignment_)))
                return take_slot(run);
        return malloc_slowly(size);
    }

    void free(void* payload) {
        if (payload == nullptr)
            return;
        Run* run = runs_.owner_of(payload);
        if (run == nullptr)
            return free_tagged(Block(payload));
        if (run->is_full())
            runs_.list(run);
        run->put_back(payload);
        if (run->is_empty())
            retire(run);
    }

    /// For a block that exists, and a size above 0.
    void* resize(void* payload, std::size_t size);

    [[nodiscard]] Flaw check() const;
    void walk(Visitor& visitor) const;
    [[nodiscard]] Extent extent_of(void* payload) const;

private:
    static constexpr std::size_t slot_sizes = 16;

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
    void retire(Run* run);
    void release_run(Run* run);
    void release_idle_runs();
    [[nodiscard]] Flaw check_runs() const;

    TaggedHeap heap_;
    RunDirectory runs_;
    /// Roughly how many tagged blocks of each small size are live.
    std::array<std::uint8_t, slot_sizes + 1> small_blocks_{};
    std::uint8_t alignment_ = 0;
    Idea without_ = Idea::nothing;
    bool has_idle_run_ = false;
};
static_assert(sizeof(Reference) <= 128, "the lab allows no more globals");

} // namespace allocators::reference
