#include "memlib/c_interface.hpp"

#include "memlib/kinds/pages.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>

using memlib::heap;

void mem_init() {
    if (heap.start() == nullptr)
        heap.map({});
    else
        heap.reset();
}

void mem_deinit() {
    heap.unmap();
}

void mem_reset_brk() {
    heap.reset();
}

void* mem_sbrk(std::intptr_t increment) {
    if (void* old_break = heap.grow(increment))
        return old_break;
    errno = ENOMEM;
    return reinterpret_cast<void*>(-1);
}

void* mem_heap_lo() {
    return heap.start();
}

void* mem_heap_hi() {
    return heap.start() + heap.size() - 1;
}

void* mem_map(std::size_t bytes) {
    return memlib::heap_kind == &memlib::pages ? memlib::pages.map(bytes) : nullptr;
}

void mem_unmap(void* address, std::size_t bytes) {
    if (memlib::heap_kind == &memlib::pages)
        memlib::pages.unmap(reinterpret_cast<std::uintptr_t>(address), bytes);
}

std::size_t mem_heapsize() {
    return memlib::heap_kind->held();
}

std::size_t mem_pagesize() {
    return static_cast<std::size_t>(getpagesize());
}

// The stock version copies forwards, and allocators lean on that to slide a payload down.
void* mem_memcpy(void* destination, const void* source, std::size_t bytes) {
    return std::memmove(destination, source, bytes);
}

void* mem_memset(void* destination, int value, std::size_t bytes) {
    return std::memset(destination, value, bytes);
}

std::uint64_t mem_read(const void* address, std::size_t bytes) {
    std::uint64_t value = 0;
    std::memcpy(&value, address, std::min(bytes, sizeof value));
    return value;
}

void mem_write(void* address, std::uint64_t value, std::size_t bytes) {
    std::memcpy(address, &value, std::min(bytes, sizeof value));
}

void hprobe(void* address, int offset, std::size_t bytes) {
    const auto* first = static_cast<const unsigned char*>(address) + offset;
    const std::size_t position =
        reinterpret_cast<std::uintptr_t>(first) - reinterpret_cast<std::uintptr_t>(heap.start());
    if (position > heap.size() || bytes > heap.size() - position) {
        std::fprintf(stderr, "hprobe: the %zu bytes at %p are not all in the heap\n", bytes,
                     static_cast<const void*>(first));
        return;
    }
    // The last byte comes first, so that a word reads as its value.
    std::printf("Bytes %p...%p: 0x", static_cast<const void*>(first + bytes - 1),
                static_cast<const void*>(first));
    while (bytes-- > 0)
        std::printf("%02x", first[bytes]);
    std::putchar('\n');
}

[[gnu::alias("mem_sbrk")]] void* mm_sbrk(std::intptr_t increment);
[[gnu::alias("mem_heap_lo")]] void* mm_heap_lo();
[[gnu::alias("mem_heap_hi")]] void* mm_heap_hi();
[[gnu::alias("mem_heapsize")]] std::size_t mm_heapsize();
[[gnu::alias("mem_pagesize")]] std::size_t mm_pagesize();
[[gnu::alias("mem_memcpy")]] void* mm_memcpy(void* destination, const void* source, std::size_t bytes);
[[gnu::alias("mem_memset")]] void* mm_memset(void* destination, int value, std::size_t bytes);
