#include "allocators/reference/reference.hpp"

namespace allocators::reference {

bool Reference::init(const Recipe& recipe) {
    *this = {};
    alignment_ = static_cast<std::uint8_t>(recipe.sizes.alignment);
    without_ = static_cast<Idea>(recipe.without);
    runs_.init(alignment_);
    return heap_.init(alignment_);
}

// `flatten` puts all that a common path calls into one function, and `noinline` keeps the rare ones out of
// it.
[[gnu::flatten, gnu::noinline]] void* Reference::malloc_slowly(std::size_t size) {
    const std::size_t wanted = block_size_for(size);
    if (size == 0 || wanted > largest_heap)
        return nullptr;
    if (const std::size_t bytes = heap_.table_wanted(); bytes != 0 && uses(Idea::fine_bins))
        if (const Block table = take_table(bytes))
            heap_.refine_index(table, bytes);
    if (const std::size_t slot_size = round_up(size, alignment_);
        size <= largest_slot() && deserves_run(slot_size, wanted)) {
        if (const Block hole =
                uses(Idea::hole_filling) ? heap_.take_hole(wanted, RunDirectory::page) : Block())
            return hand_out(hole, wanted);
        if (Run* run = make_run(slot_size))
            return take_slot(run);
    }
    const Block block = take_block(wanted);
    return block ? hand_out(block, wanted) : nullptr;
}

/// A free block of at least `size` bytes, to be carved.
Block Reference::take_block(std::size_t size) {
    Block block = heap_.take_hole(size);
    if (!block && quick_sizes_ != 0) {
        empty_quick_lists();
        block = heap_.take_hole(size);
    }
    return block ? block : TaggedHeap::take_top(size, least_growth());
}

/// A used block for the allocator's own use.
[[gnu::noinline]] Block Reference::take_table(std::size_t bytes) {
    const Block block = take_block(block_size_for(bytes));
    if (block)
        heap_.carve(block, block_size_for(bytes));
    return block;
}

void* Reference::hand_out(Block block, std::size_t size) {
    heap_.carve(block, size);
    count_small(block.size(), 1);
    return block.payload();
}

[[gnu::flatten, gnu::noinline]] void Reference::free_tagged(Block block) {
    count_small(block.size(), -1);
    heap_.release(block);
}

void Reference::count_small(std::size_t block_size, int change) {
    if (const std::size_t index = small_index(block_size); index < small_blocks_.size())
        small_blocks_[index] =
            static_cast<std::uint8_t>(std::clamp(small_blocks_[index] + change, 0, UINT8_MAX));
}

[[gnu::flatten]] void* Reference::resize(void* payload, std::size_t size) {
    const Block block(payload);
    const Run* run = runs_.owner_of(payload);
    const std::size_t capacity = run != nullptr ? run->slot_size() : block.size() - word_size;
    if (run != nullptr && size <= capacity && 2 * round_up(size, alignment_) > capacity)
        return payload;
    if (run == nullptr && uses(Idea::in_place)) {
        const std::size_t before = block.size();
        if (const Block grown = grow_in_place(block, block_size_for(size))) {
            count_small(before, -1);
            heap_.trim(grown, block_size_for(size));
            count_small(grown.size(), 1);
            return grown.payload();
        }
    }
    void* moved = malloc(size);
    if (moved != nullptr) {
        std::memcpy(moved, payload, std::min(size, capacity));
        free(payload);
    }
    return moved;
}

/// The block with at least `size` bytes, to be trimmed, or null if it has to move.
Block Reference::grow_in_place(Block block, std::size_t size) {
    if (size <= block.size())
        return block;
    const std::size_t reach = block.size() + TaggedHeap::free_after(block);
    const std::size_t hole = TaggedHeap::free_before(block);
    const bool ends_the_heap = block.plus(reach).size() == 0;
    // Sliding costs a copy, so the hole must be worth it. A part stays, or the next small block would
    // have to go behind this one, and stop it from growing.
    const bool may_slide = uses(Idea::sliding) && hole >= 2 * RunDirectory::page && hole >= size / 16;
    const std::size_t kept = ends_the_heap ? round_up(hole / 8, alignment_) : 0;
    if (reach < size && (may_slide || !ends_the_heap) && reach + hole - kept >= size) {
        heap_.absorb_next(block);
        return heap_.slide_down(block, kept);
    }
    if (reach < size && !ends_the_heap)
        return {};
    const std::size_t before = block.size();
    heap_.absorb_next(block);
    if (reach >= size || TaggedHeap::extend_last(block, std::max(size - reach, least_growth())))
        return block;
    heap_.trim(block, before);
    return {};
}

/// A run that stays nearly empty wastes more than headers do.
bool Reference::deserves_run(std::size_t slot_size, std::size_t block_size) const {
    // Where a header would fit in the padding anyway, a run only keeps small blocks out of large ones' way.
    const std::size_t common = block_size > slot_size ? 8 : 128;
    const bool has_runs = runs_.block() && runs_.size_class(slot_size).bytes != 0;
    return uses(Idea::runs) &&
           (has_runs || !uses(Idea::patience) || small_blocks_[small_index(block_size)] >= common);
}

[[gnu::noinline]] Run* Reference::make_run(std::size_t slot_size) {
    const std::size_t fewest = (RunDirectory::page + slot_size - 1) / slot_size;
    const std::size_t most = runs_.longest_run() / slot_size;
    // Each run costs its overhead, and the last is on average half empty. For a class of B bytes, the sum of
    // the two is least with runs of the square root of 2 * overhead * B.
    const std::size_t class_bytes =
        runs_.block() && uses(Idea::run_growth) ? runs_.size_class(slot_size).bytes : 0;
    const std::size_t ideal = std::size_t{1} << std::bit_width(2 * Run::overhead * class_bytes) / 2;
    const std::size_t slots = std::clamp(ideal / slot_size, fewest, most);

    // A hole that holds a shorter run is better used than left, and so is one's last piece.
    Block block = heap_.take_hole(fewest * slot_size + Run::overhead);
    if (!block && !(block = take_block(slots * slot_size + Run::overhead)))
        return nullptr;
    const std::size_t room = (block.size() - Run::overhead) / slot_size;
    const std::size_t count = room < slots + fewest ? std::min(room, most) : slots;
    heap_.carve(block, count * slot_size + Run::overhead);

    if (!runs_.covers(block)) {
        const Block tables = take_table(RunDirectory::size_for_heap());
        if (!tables) {
            heap_.release(block);
            return nullptr;
        }
        if (const Block old = runs_.move_to(tables))
            heap_.release(old);
    }
    Run* run = Run::make(block, slot_size, count);
    runs_.add(run);
    return run;
}

/// Gives each slot back to its run, and each run that is then empty back to the heap.
[[gnu::noinline]] void Reference::empty_quick_lists() {
    for (; quick_sizes_ != 0; quick_sizes_ &= quick_sizes_ - 1) {
        QuickList& quick = runs_.size_class((std::countr_zero(quick_sizes_) + 1U) * alignment_).quick;
        while (void* slot = quick.pop()) {
            Run* run = runs_.owner_of(slot);
            if (run->is_full())
                runs_.list(run);
            run->put_back(slot);
            if (run->is_empty()) {
                runs_.remove(run);
                heap_.release(run->block());
            }
        }
    }
}

} // namespace allocators::reference
