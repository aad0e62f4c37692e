#pragma once

#include "allocators/list/free_list.hpp"

namespace allocators {

/// Free blocks linked both ways, so that any one can be taken out in constant time.
class LinkedList {
public:
    static constexpr bool has_links = true;

    void reset(Block /*first_in_heap*/) { first_ = last_ = 0; }

    [[nodiscard]] Block first() const { return Block::from_link(first_); }
    [[nodiscard]] Block last() const { return Block::from_link(last_); }
    static Block after(Block block) { return Block::from_link(block.forward_link()); }
    static Block before(Block block) { return Block::from_link(block.backward_link()); }

    static bool fits(Block block, std::size_t size) {
        tally::count(&tally::Counts::examined);
        return block.size() >= size;
    }

    /// At the front if `previous` is null.
    void insert_after(Block previous, Block block) {
        const Word backward = previous.link();
        const Word forward = forward_link_of(backward);
        block.backward_link() = backward;
        block.forward_link() = forward;
        forward_link_of(backward) = backward_link_of(forward) = block.link();
    }

    void remove(Block block) {
        const Word backward = block.backward_link();
        const Word forward = block.forward_link();
        forward_link_of(backward) = forward;
        backward_link_of(forward) = backward;
    }

private:
    // The list's own two words stand in for the links of the null block, so the ends are no special case.
    Word& forward_link_of(Word link) { return link == 0 ? first_ : Block::from_link(link).forward_link(); }
    Word& backward_link_of(Word link) { return link == 0 ? last_ : Block::from_link(link).backward_link(); }

    Word first_ = 0;
    Word last_ = 0;
};

/// A linked list in which `Order` says where a block enters.
template <class Order>
class ExplicitList : public LinkedList {
public:
    static constexpr bool is_sorted = Order::by_address;

    void insert(Block block) { insert_after(Order::predecessor(*this, block), block); }
};

} // namespace allocators
