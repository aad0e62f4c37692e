#pragma once

#include "allocators/list/explicit_list.hpp"

namespace allocators {

/// First in, first out: a freed block goes to the back, which gives its neighbours time to be freed too.
struct Fifo {
    static constexpr auto name = "fifo";
    static constexpr auto summary = "a freed block goes to the back";
    static constexpr bool by_address = false;

    static Block predecessor(const LinkedList& list, Block /*block*/) { return list.last(); }
};

} // namespace allocators
