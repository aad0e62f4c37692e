#pragma once

#include <algorithm>
#include <cstring>

namespace allocators {

/// A new block, a copy and a free.
struct ReallocByCopy {
    static constexpr auto name = "copy";
    static constexpr auto summary = "always move to a new block";

    static void* resize(auto& heap, void* payload, std::size_t size) {
        void* moved = heap.malloc(size);
        if (moved != nullptr) {
            std::memcpy(moved, payload, std::min(size, heap.capacity(payload)));
            heap.free(payload);
        }
        return moved;
    }
};

} // namespace allocators
