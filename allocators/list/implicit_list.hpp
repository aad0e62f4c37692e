#pragma once

#include "allocators/list/free_list.hpp"

namespace allocators {

/// No list at all: each block's size leads to the next, so a search steps over the used blocks too.
class ImplicitList {
public:
    static constexpr bool has_links = false;

    void reset(Block first_in_heap) { first_ = first_in_heap; }
    static void insert(Block /*block*/) {}
    static void remove(Block /*block*/) {}

    [[nodiscard]] Block first() const { return unless_epilogue(first_); }
    static Block after(Block block) { return unless_epilogue(block.next()); }

    static bool fits(Block block, std::size_t size) {
        tally::count(&tally::Counts::examined);
        return block.is_free() && block.size() >= size;
    }

private:
    static Block unless_epilogue(Block block) { return block.size() == 0 ? Block() : block; }

    Block first_;
};

} // namespace allocators
