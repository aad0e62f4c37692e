#pragma once

#include "allocators/checker.hpp"
#include "allocators/recipe.hpp"
#include "allocators/tally.hpp"

#include <algorithm>
#include <cstring>

namespace allocators {

/// The textbook's allocator, with each of its choices left to a policy.
///
///     | pad | prologue | block | block | ... | epilogue |
///
/// The prologue and the epilogue are marked used, so that no block is a special case when merging.
template <class Tags, class FreeBlocksIndex, class Coalescing>
class Allocator {
public:
    bool init(const Sizes& sizes) {
        sizes_ = sizes;
        coalescing_ = {};
        std::byte* start = take_from_heap(first_payload);
        if (start == nullptr)
            return false;
        first_ = Block(start + first_payload);
        const Block prologue(start + 2 * word_size);
        prologue.header() = first_.previous_footer() = 2 * word_size | Block::used_flag;
        first_.header() = Block::used_flag;
        free_.reset(first_);
        return sizes.initial == 0 || extend(sizes.initial);
    }

    [[gnu::noinline]] void* malloc(std::size_t size) {
        const std::size_t wanted = block_size_for(size);
        if (size == 0 || wanted > largest_heap)
            return nullptr;
        Block block = search(wanted);
        if (!block && coalescing_.search_failed(*this))
            block = search(wanted);
        if (!block && !(block = grow(wanted)))
            return nullptr;
        place(block, wanted);
        return block.payload();
    }

    [[gnu::noinline]] void free(void* payload) {
        if (payload != nullptr)
            release(Block(payload), Block(payload).size());
    }

    // The steps that coalescing and realloc policies are made of.

    [[nodiscard]] Block first_block() const { return first_; }
    static std::size_t capacity(void* payload) { return Block(payload).size() - overhead; }
    static bool follows_free(Block block) { return Tags::follows_free(block); }
    static bool has_free_neighbour(Block block) { return follows_free(block) || block.next().is_free(); }
    void list(Block block) { free_.insert(block); }
    void unlist(Block block) { free_.remove(block); }

    /// Above `largest_heap` for a size that no block can have.
    [[nodiscard]] std::size_t block_size_for(std::size_t size) const {
        return std::max(round_up(std::min(size, largest_heap) + overhead, sizes_.alignment), sizes_.least);
    }

    /// Adds at least `bytes` to the heap. Returns the free block that holds them, or null.
    Block grow(std::size_t bytes) { return extend(std::max(bytes, sizes_.chunk)); }

    /// `block` is free and in no list, and so is the result.
    Block merge_with_neighbours(Block block) {
        std::size_t size = block.size();
        if (!has_free_neighbour(block))
            return block;
        if (block.next().is_free())
            size += swallow(block.next());
        if (follows_free(block)) {
            block = block.previous();
            size += swallow(block);
        }
        Tags::mark_free(block, size);
        free_.merged(block);
        return block;
    }

    /// The used `block` takes in the free one after it.
    void absorb_next(Block block) {
        Tags::mark_used(block, block.size() + swallow(block.next()));
        free_.merged(block);
    }

    /// The used `block` takes in the free one before it, and its payload moves down.
    Block absorb_previous(Block block) {
        const Block whole = block.previous();
        const std::size_t size = swallow(whole) + block.size();
        std::memmove(whole.payload(), block.payload(), capacity(block.payload()));
        Tags::mark_used(whole, size);
        free_.merged(whole);
        return whole;
    }

    /// Frees what the used `block` has beyond `wanted` bytes, if that is worth a block.
    void trim(Block block, std::size_t wanted) {
        const std::size_t spare = block.size() - wanted;
        if (spare < sizes_.split)
            return;
        tally::count(&tally::Counts::splits);
        Tags::mark_used(block, wanted);
        release(block.next(), spare);
    }

    // Inspection.

    [[nodiscard]] Flaw check() const {
        FreeBlocks unlisted;
        const TagRules rules{sizes_, Tags::used_footer != 0, Coalescing::leaves_free_neighbours};
        if (const Flaw flaw = check_tags(first_, rules, unlisted))
            return flaw;
        if (const Flaw flaw = free_.check(unlisted))
            return flaw;
        return unlisted.flaw();
    }

    void walk(Visitor& visitor) const { walk_blocks(first_, Tags::used_footer, word_size, visitor); }
    static Extent extent_of(void* payload) {
        return block_extent(Block(payload), Tags::used_footer, word_size);
    }

private:
    static constexpr std::size_t first_payload = 4 * word_size;
    static constexpr std::size_t overhead = word_size + Tags::used_footer;

    Block search(std::size_t wanted) {
        tally::count(&tally::Counts::searches);
        return free_.find(wanted);
    }

    /// Hands out the front of the free `block`.
    void place(Block block, std::size_t wanted) {
        unlist(block);
        const std::size_t spare = block.size() - wanted;
        if (spare < sizes_.split) {
            Tags::mark_used(block, block.size());
            return;
        }
        tally::count(&tally::Counts::splits);
        Tags::mark_used(block, wanted);
        Tags::mark_free(block.plus(wanted), spare);
        list(block.plus(wanted));
    }

    Block release(Block block, std::size_t size) {
        Tags::mark_free(block, size);
        block = coalescing_.freed(*this, block);
        list(block);
        return block;
    }

    /// The old epilogue becomes the new block's header.
    [[gnu::noinline]] Block extend(std::size_t bytes) {
        bytes = std::max(bytes, sizes_.least);
        const Block block(take_from_heap(bytes));
        if (!block)
            return {};
        block.plus(bytes).header() = Block::used_flag;
        return release(block, bytes);
    }

    std::size_t swallow(Block neighbour) {
        tally::count(&tally::Counts::merges);
        unlist(neighbour);
        return neighbour.size();
    }

    Sizes sizes_{0, 0, 0, 0, 0};
    Block first_;
    FreeBlocksIndex free_;
    [[no_unique_address]] Coalescing coalescing_;
};

} // namespace allocators
