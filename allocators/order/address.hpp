#pragma once

#include "allocators/list/explicit_list.hpp"

namespace allocators {

/// Keeps the list in address order. Searches then choose as an implicit list's do, but a free must walk.
struct AddressOrder {
    static constexpr auto name = "address";
    static constexpr auto summary = "the list stays in address order";
    static constexpr bool by_address = true;

    static Block predecessor(const LinkedList& list, Block block) {
        if (list.last() < block)
            return list.last();
        Block previous;
        for (Block other = list.first(); other < block; other = LinkedList::after(other))
            previous = other;
        return previous;
    }
};

} // namespace allocators
