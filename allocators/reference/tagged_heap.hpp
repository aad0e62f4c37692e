#pragma once

#include "allocators/reference/best_fit_index.hpp"
#include "allocators/tags/free.hpp"

#include <cstring>

namespace allocators::reference {

/// Blocks with a header, and a footer only while they are free, placed by best fit and merged at once.
///
/// The free block at the heap's end, the top, is in no bin. It is used last, since it alone can grow.
class TaggedHeap {
public:
    static constexpr std::size_t least = 16;

    bool init(std::size_t alignment) {
        index_.init(alignment);
        if (take_from_heap(first_payload) == nullptr)
            return false;
        first().previous_footer() = 2 * word_size | Block::used_flag;
        first().header() = Block::used_flag;
        return true;
    }

    static Block first() { return Block::at(first_payload); }

    /// A hole of `size` to `most` bytes, to be carved. Null if there is none.
    Block take_hole(std::size_t size, std::size_t most = SIZE_MAX) { return index_.take_best(size, most); }

    static std::size_t top_size() { return Tags::follows_free(end()) ? end().previous_footer() : 0; }

    /// The top, to be carved, after growing by `least_growth` or more if it is short of `size`.
    static Block take_top(std::size_t size, std::size_t least_growth) {
        const std::size_t had = top_size();
        const Block block = Block::at(end().link() - static_cast<Word>(had));
        if (had >= size)
            return block;
        const std::size_t growth = std::max(size - had, least_growth);
        if (!grow(growth))
            return {};
        block.header() = static_cast<Word>(had + growth);
        return block;
    }

    /// Makes the front of a hole or of the top a used block of `size` bytes. The rest stays free, if that is
    /// worth a block. It has used neighbours, so there is nothing to merge.
    void carve(Block block, std::size_t size) {
        tally::note({.offset = block.offset()});
        const std::size_t spare = block.size() - size;
        if (spare < least)
            return Tags::mark_used(block, block.size());
        tally::count(&tally::Counts::splits);
        block.header() = static_cast<Word>(size) | Block::used_flag;
        const Block rest = block.plus(size);
        rest.header() = rest.plus(spare).previous_footer() = static_cast<Word>(spare);
        tally::note({rest.offset(), static_cast<Word>(spare)});
        if (is_last(rest))
            end().header() |= Block::follows_free_flag;
        else
            index_.insert(rest);
    }

    /// Frees what the used `block` has beyond `size` bytes, if that is worth a block.
    void trim(Block block, std::size_t size) {
        const std::size_t spare = block.size() - size;
        if (spare < least)
            return;
        tally::count(&tally::Counts::splits);
        block.header() -= static_cast<Word>(spare);
        block.next().header() = static_cast<Word>(spare) | Block::used_flag;
        release(block.next());
    }

    void release(Block block) {
        std::size_t size = block.size();
        if (block.next().is_free())
            size += swallow(block.next());
        if (Tags::follows_free(block)) {
            block = block.previous();
            size += swallow(block);
        }
        Tags::mark_free(block, size);
        tally::note({block.offset(), static_cast<Word>(size)});
        if (!is_last(block))
            index_.insert(block);
    }

    [[nodiscard]] Block table() const { return index_.table(); }
    [[nodiscard]] std::size_t table_wanted() const { return index_.table_wanted(); }
    [[gnu::noinline]] void refine_index(Block table, std::size_t bytes) {
        if (const Block old = index_.refine(table, bytes))
            release(old);
    }

    // For realloc.

    static std::size_t free_before(Block block) {
        return Tags::follows_free(block) ? block.previous_footer() : 0;
    }
    static std::size_t free_after(Block block) { return block.next().is_free() ? block.next().size() : 0; }
    static bool is_last(Block block) { return block.next() == end(); }

    void absorb_next(Block block) {
        if (block.next().is_free())
            Tags::mark_used(block, block.size() + swallow(block.next()));
    }

    /// Moves the used `block` down into the hole before it, of which `kept` bytes stay free.
    Block slide_down(Block block, std::size_t kept) {
        const Block hole = block.previous();
        const std::size_t size = swallow(hole) + block.size();
        const Block moved = hole.plus(kept);
        std::memmove(moved.payload(), block.payload(), block.size() - word_size);
        moved.header() = static_cast<Word>(size - kept) | Block::used_flag;
        if (kept != 0) {
            hole.header() = static_cast<Word>(kept) | Block::used_flag;
            release(hole);
        }
        return moved;
    }

    /// Makes the last block, which is used, `bytes` longer.
    static bool extend_last(Block block, std::size_t bytes) {
        if (!grow(bytes))
            return false;
        block.header() += static_cast<Word>(bytes);
        return true;
    }

    [[nodiscard]] Flaw check(std::size_t alignment) const {
        FreeBlocks unlisted;
        if (const Flaw flaw =
                check_tags(first(), {{.alignment = alignment, .least = least}, false, false}, unlisted))
            return flaw;
        if (top_size() != 0)
            unlisted.remove(end().previous().offset());
        const Flaw flaw = BestFitIndex(index_).check(unlisted);
        return flaw ? flaw : unlisted.flaw();
    }

private:
    using Tags = FootersOnFree;

    static constexpr Word first_payload = 4 * word_size;

    /// The epilogue.
    static Block end() { return Block::at(static_cast<Word>(memlib::heap.size())); }

    static bool grow(std::size_t bytes) {
        if (take_from_heap(bytes) == nullptr)
            return false;
        end().header() = Block::used_flag;
        return true;
    }

    std::size_t swallow(Block neighbour) {
        tally::count(&tally::Counts::merges);
        tally::note({.offset = neighbour.offset()});
        if (!is_last(neighbour))
            index_.remove(neighbour);
        return neighbour.size();
    }

    BestFitIndex index_;
};

} // namespace allocators::reference
