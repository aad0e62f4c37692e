#pragma once

#include "allocators/list/explicit_list.hpp"

namespace allocators {

/// Last in, first out: a freed block goes to the front.
struct Lifo {
    static constexpr auto name = "lifo";
    static constexpr auto summary = "a freed block goes to the front";
    static constexpr bool by_address = false;

    static Block predecessor(const LinkedList& /*list*/, Block /*block*/) { return {}; }
};

} // namespace allocators
