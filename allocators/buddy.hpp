#pragma once

#include "allocators/fit/first.hpp"
#include "allocators/list/size_classes.hpp"

#include <bit>

namespace allocators {

/// The binary buddy system. Every block's size is a power of two, and its position is a multiple of its
/// size, so the one block that it can merge with is found by flipping a bit. No footer is needed; the
/// price is rounding, which wastes up to half of a block.
template <class Order>
class Buddy {
public:
    bool init(const Sizes& sizes) {
        sizes_ = sizes;
        std::byte* start = take_from_heap(sizes.alignment);
        if (start == nullptr)
            return false;
        first_ = Block(start + sizes.alignment);
        end_ = 0;
        free_.reset(first_);
        return sizes.initial == 0 || append(sizes.initial);
    }

    void* malloc(std::size_t size) {
        if (size == 0 || size > largest_block - word_size)
            return nullptr;
        const std::size_t wanted = std::max(std::bit_ceil(size + word_size), sizes_.least);
        tally::count(&tally::Counts::searches);
        Block block = free_.find(wanted);
        for (; !block; block = free_.find(wanted))
            if (!grow_towards(std::max(wanted, sizes_.chunk)))
                return nullptr;

        free_.remove(block);
        for (std::size_t half = block.size() / 2; half >= wanted; half /= 2) {
            tally::count(&tally::Counts::splits);
            list(block.plus(half), half);
        }
        block.header() = static_cast<Word>(wanted) | Block::used_flag;
        return block.payload();
    }

    void free(void* payload) {
        if (payload != nullptr)
            release(Block(payload), Block(payload).size());
    }

    static std::size_t capacity(void* payload) { return Block(payload).size() - word_size; }

    [[nodiscard]] Flaw check() const {
        FreeBlocks unlisted;
        for (Block block = first_; !is_heap_end(block); block = block.next()) {
            if (const Flaw flaw = check_size(block, sizes_))
                return flaw;
            if (!std::has_single_bit(block.size()) || position_of(block) % block.size() != 0)
                return {"a block is not a power of two at a multiple of its size", block.offset()};
            if (block.is_used())
                continue;
            if (free_buddy(block, block.size()))
                return {"two free buddies were not merged", block.offset()};
            unlisted.add(block.offset());
        }
        const Flaw flaw = free_.check(unlisted);
        return flaw ? flaw : unlisted.flaw();
    }

    void walk(Visitor& visitor) const { walk_blocks(first_, 0, 0, visitor); }
    static Extent extent_of(void* payload) { return block_extent(Block(payload), 0, 0); }

private:
    static constexpr std::size_t largest_block = std::size_t{1} << 31;

    [[nodiscard]] std::size_t position_of(Block block) const {
        return static_cast<std::size_t>(block.payload() - first_.payload());
    }

    /// Null unless the buddy exists, is free and is not split.
    [[nodiscard]] Block free_buddy(Block block, std::size_t size) const {
        const std::size_t position = position_of(block) ^ size;
        return position < end_ && first_.plus(position).header() == size ? first_.plus(position) : Block();
    }

    void release(Block block, std::size_t size) {
        while (const Block buddy = free_buddy(block, size)) {
            tally::count(&tally::Counts::merges);
            free_.remove(buddy);
            block = std::min(block, buddy);
            size *= 2;
        }
        list(block, size);
    }

    void list(Block block, std::size_t size) {
        block.header() = static_cast<Word>(size);
        free_.insert(block);
    }

    /// Adds a block of `size`, or the largest smaller one that may start at the heap's end.
    bool grow_towards(std::size_t size) { return append(std::size_t{1} << std::countr_zero(end_ | size)); }

    bool append(std::size_t size) {
        const Block block(take_from_heap(size));
        if (!block)
            return false;
        end_ += size;
        release(block, size);
        return true;
    }

    Sizes sizes_{0, 0, 0, 0, 0};
    Block first_;
    std::size_t end_ = 0;
    SizeClasses<ExplicitList<Order>, FirstFit> free_;
};

} // namespace allocators
