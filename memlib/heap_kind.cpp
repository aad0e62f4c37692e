#include "memlib/heap_kind.hpp"

#include "memlib/kinds/giant.hpp"
#include "memlib/kinds/pages.hpp"
#include "memlib/kinds/segment.hpp"

#include <sys/mman.h>

#include <array>

namespace memlib {
namespace {

constinit HeapKind plain;
constinit Segment segment;

} // namespace

constinit HeapKind* heap_kind = &plain;

bool open_heap(const HeapOptions& options) {
    const std::array<HeapKind*, 4> kinds{&plain, &giant, &pages, &segment};
    heap_kind = kinds[static_cast<std::size_t>(options.kind)];
    return heap_kind->open(options);
}

void* map_zeros(std::size_t bytes) {
    void* mapped =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return mapped == MAP_FAILED ? nullptr : mapped;
}

} // namespace memlib
