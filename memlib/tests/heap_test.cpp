#include "mdriver/testing/catch.hpp"
#include "memlib/c_interface.hpp"
#include "memlib/heap.hpp"

#include <sys/resource.h>

using memlib::heap;

TEST_CASE("mem_sbrk moves the break up to the limit and no further") {
    REQUIRE(heap.map({.limit = 1000}));
    auto* start = static_cast<char*>(mem_sbrk(600));
    CHECK(start == mem_heap_lo());
    CHECK(mm_sbrk(400) == start + 600);
    CHECK(mem_heap_hi() == start + 999);
    for (const std::intptr_t refused : {std::intptr_t{1}, std::intptr_t{-1}, INTPTR_MAX}) {
        errno = 0;
        CHECK(reinterpret_cast<std::intptr_t>(mem_sbrk(refused)) == -1);
        CHECK(errno == ENOMEM);
    }
    CHECK(mm_heapsize() == 1000);
}

TEST_CASE("the heap is dirty when new and after a reset") {
    REQUIRE(heap.map({}));
    auto* bytes = static_cast<unsigned char*>(mem_sbrk(5 << 20));
    CHECK(bytes[(5 << 20) - 1] == memlib::dirty_byte);
    bytes[7] = 0;
    mem_reset_brk();
    CHECK(mem_heapsize() == 0);
    CHECK(bytes[7] == memlib::dirty_byte);
}

TEST_CASE("a terabyte of heap takes little memory") {
    rusage before{};
    rusage after{};
    getrusage(RUSAGE_SELF, &before);
    REQUIRE(heap.map({.limit = memlib::max_heap_limit, .sparse = true}));
    auto* bytes = static_cast<char*>(mem_sbrk(std::intptr_t{38} << 30));
    REQUIRE(reinterpret_cast<std::intptr_t>(bytes) != -1);
    bytes[(std::size_t{38} << 30) - 1] = 1;
    getrusage(RUSAGE_SELF, &after);
    CHECK(after.ru_maxrss - before.ru_maxrss < 200 << 10);
    heap.unmap();
}

TEST_CASE("a write beyond the break is found even after the heap grows over it") {
    REQUIRE(heap.map({.watch = true}));
    auto* bytes = static_cast<std::byte*>(mem_sbrk(64));
    bytes[63] = std::byte{1};
    heap.look_for_stray_write();
    CHECK(heap.stray_write() == nullptr);
    bytes[70] = std::byte{1};
    mem_sbrk(64);
    CHECK(heap.stray_write() == bytes + 70);
}
