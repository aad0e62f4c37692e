#pragma once

#include "memlib/heap_kind.hpp"

#include <sys/mman.h>

namespace memlib {

/// One fresh mapping, all of it the allocator's. It is charged up to the highest payload that it has
/// returned.
class Segment final : public HeapKind {
public:
    bool open(const HeapOptions& options) override {
        constexpr std::size_t fence = 4096;
        return heap.map({.base = options.base, .limit = options.limit, .dirty = false, .sparse = true}) &&
               heap.open_up_to(options.limit) && mprotect(heap.start() - fence, fence, PROT_NONE) == 0 &&
               mprotect(heap.start() + (options.limit + fence - 1) / fence * fence, fence, PROT_NONE) == 0;
    }

    void reset(bool /*refresh*/) override {
        if (heap.size() != 0)
            madvise(heap.start(), heap.limit(), MADV_DONTNEED);
        heap.reset(false);
    }

    void add_payload(std::uintptr_t address, std::size_t size) override {
        const std::size_t offset = address - reinterpret_cast<std::uintptr_t>(heap.start());
        if (offset <= heap.limit() && size <= heap.limit() - offset && offset + size > heap.size())
            heap.grow(static_cast<std::int64_t>(offset + size - heap.size()));
    }
};

} // namespace memlib
