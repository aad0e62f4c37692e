#pragma once

#include "allocators/entry_points.hpp"
#include "memlib/heap.hpp"

namespace allocators {

/// The yardstick for `relative`: plain segregated fits on the given heap, aligned to 16.
EntryPoints baseline(memlib::Heap& heap);

} // namespace allocators
