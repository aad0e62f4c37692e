#pragma once

#include "allocators/block.hpp"

namespace allocators::reference {

/// Slots of one size that were freed, and that their runs do not know of yet. The next request for that size
/// takes the newest, which is likely to be in the cache still.
class QuickList {
public:
    [[nodiscard]] Block first() const { return Block::from_link(first_); }
    static Block after(Block slot) { return Block::from_link(slot.backward_link()); }

    // A run's own chain is in a slot's first word, so this one is in the second.
    void push(void* slot) {
        Block(slot).backward_link() = first_;
        first_ = Block(slot).link();
    }

    /// Null if it is empty.
    void* pop() {
        const Block slot = first();
        if (slot)
            first_ = slot.backward_link();
        return slot.payload();
    }

private:
    Word first_;
};

} // namespace allocators::reference
