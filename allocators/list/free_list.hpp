#pragma once

#include "allocators/block.hpp"
#include "allocators/tally.hpp"

#include <concepts>

namespace allocators {

/// What a fit policy may ask of a list. `after` gives null at the end.
template <class List>
concept FreeList = requires(const List list, Block block, std::size_t size) {
    { list.first() } -> std::same_as<Block>;
    { list.after(block) } -> std::same_as<Block>;
    { list.fits(block, size) } -> std::same_as<bool>;
};

/// The base of fit policies. One that remembers a block between searches replaces these.
struct Fit {
    /// `block` is about to be unlinked from `list`.
    static void leaving(const FreeList auto& /*list*/, Block /*block*/) {}

    /// `whole` has swallowed its neighbours.
    static void merged(Block /*whole*/) {}
};

} // namespace allocators
