#pragma once

#include "allocators/entry_points.hpp"

namespace allocators {

/// The allocator that a recipe describes. It must not be a peer.
EntryPoints compose(const Recipe& recipe);

// A file each, so that they compile side by side.
EntryPoints compose_explicit(const Recipe& recipe);
EntryPoints compose_segregated(const Recipe& recipe);
EntryPoints compose_reference();

} // namespace allocators
