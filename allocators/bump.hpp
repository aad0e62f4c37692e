#pragma once

#include "allocators/checker.hpp"

#include <algorithm>

namespace allocators {

/// Hands out the next bytes and never reuses any: the fastest allocator, and the most wasteful.
///
///     | pad | block | block | ... | what is left, as one free block | end |
class Bump {
public:
    bool init(const Sizes& sizes) {
        sizes_ = sizes;
        std::byte* start = take_from_heap(sizes.alignment);
        if (start == nullptr)
            return false;
        first_ = rest_ = end_ = Block(start + sizes.alignment);
        return extend(sizes.initial);
    }

    void* malloc(std::size_t size) {
        if (size == 0 || size > largest_heap)
            return nullptr;
        const std::size_t wanted = std::max(round_up(size + word_size, sizes_.alignment), sizes_.least);
        if (wanted > left() && !extend(std::max(wanted - left(), sizes_.chunk)))
            return nullptr;
        const Block block = rest_;
        block.header() = static_cast<Word>(wanted) | Block::used_flag;
        rest_ = block.plus(wanted);
        rest_.header() = static_cast<Word>(left());
        return block.payload();
    }

    /// The block is marked, but only so that a picture of the heap can show the waste.
    static void free(void* payload) {
        if (payload != nullptr)
            Block(payload).header() &= ~Block::used_flag;
    }

    static std::size_t capacity(void* payload) { return Block(payload).size() - word_size; }

    [[nodiscard]] Flaw check() const {
        Block block = first_;
        for (; block < rest_; block = block.next())
            if (const Flaw flaw = check_size(block, sizes_))
                return flaw;
        if (block != rest_ || block.header() != left())
            return {"the blocks do not end where the unused space starts", rest_.offset()};
        return {};
    }

    void walk(Visitor& visitor) const { walk_blocks(first_, 0, 0, visitor); }
    static Extent extent_of(void* payload) { return block_extent(Block(payload), 0, 0); }

private:
    [[nodiscard]] std::size_t left() const {
        return static_cast<std::size_t>(end_.payload() - rest_.payload());
    }

    bool extend(std::size_t bytes) {
        if (take_from_heap(bytes) == nullptr)
            return false;
        end_ = end_.plus(bytes);
        rest_.header() = static_cast<Word>(left());
        return true;
    }

    Sizes sizes_{0, 0, 0, 0, 0};
    Block first_;
    Block rest_;
    Block end_;
};

} // namespace allocators
