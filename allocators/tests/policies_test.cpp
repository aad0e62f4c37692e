#include "allocators/allocator.hpp"
#include "allocators/buddy.hpp"
#include "allocators/bump.hpp"
#include "allocators/list/implicit_list.hpp"
#include "allocators/policies.hpp"
#include "allocators/tests/heap.hpp"

using namespace allocators;
using namespace allocators::testing;

namespace {

template <class Order = Lifo, class Fit = FirstFit, class Coalescing = CoalesceAtOnce,
          class Tags = FootersOnAll>
using Explicit = Allocator<Tags, OneList<ExplicitList<Order>, Fit>, Coalescing>;

/// Frees holes of 72, 40 and 56 bytes, the last first and the first second, and says which one 24 bytes get.
template <class Allocator>
std::size_t hole_taken() {
    const EntryPoints heap = fresh<Allocator, ReallocByCopy>({.chunk = 16, .initial = 0});
    std::array<void*, 3> holes{};
    const std::array<std::size_t, 3> sizes{64, 32, 48};
    for (std::size_t at = 0; at < 3; ++at) {
        holes[at] = heap.malloc(sizes[at]);
        heap.malloc(8);
    }
    for (const int at : {2, 0, 1})
        heap.free(holes[at]);
    return static_cast<std::size_t>(std::find(holes.begin(), holes.end(), heap.malloc(24)) - holes.begin());
}

template <class Coalescing>
EntryPoints with_two_freed() {
    const EntryPoints heap =
        fresh<Explicit<Lifo, FirstFit, Coalescing>, ReallocByCopy>({.chunk = 16, .initial = 0});
    void* first = heap.malloc(16);
    void* second = heap.malloc(16);
    heap.malloc(16);
    heap.free(first);
    heap.free(second);
    return heap;
}

template <class Resize>
std::string grown_between_free_blocks(std::size_t size) {
    const EntryPoints heap = fresh<Explicit<>, Resize>({.chunk = 16, .initial = 0});
    void* before = heap.malloc(40);
    void* block = heap.malloc(16);
    void* after = heap.malloc(24);
    heap.malloc(8);
    heap.free(before);
    heap.free(after);
    heap.realloc(block, size);
    return layout(heap);
}

} // namespace

TEST_CASE("order and fit choose the hole") {
    CHECK(hole_taken<Explicit<Lifo>>() == 1);
    CHECK(hole_taken<Explicit<Fifo>>() == 2);
    CHECK(hole_taken<Explicit<AddressOrder>>() == 0);
    CHECK(hole_taken<Explicit<AddressOrder, BestFit>>() == 1);
}

TEST_CASE("next fit goes on from where it was") {
    const auto heap =
        fresh<Allocator<FootersOnAll, OneList<ImplicitList, NextFit>, CoalesceAtOnce>, ReallocByCopy>();
    void* first = heap.malloc(16);
    heap.malloc(16);
    heap.free(first);
    heap.malloc(16);
    CHECK(layout(heap) == "[free 24][used 24][used 24][free 4024]");
}

TEST_CASE("free neighbours merge at once or when needed or never") {
    CHECK(layout(with_two_freed<CoalesceAtOnce>()) == "[free 48][used 24]");
    const EntryPoints later = with_two_freed<CoalesceLater>();
    CHECK(layout(later) == "[free 24][free 24][used 24]");
    later.malloc(40);
    CHECK(layout(later) == "[used 48][used 24]");
    const EntryPoints never = with_two_freed<NeverCoalesce>();
    never.malloc(40);
    CHECK(layout(never) == "[free 24][free 24][used 24][used 48]");
}

TEST_CASE("a used block without a footer holds four bytes more") {
    const auto heap = fresh<Explicit<Lifo, FirstFit, CoalesceAtOnce, FootersOnFree>, ReallocByCopy>();
    heap.malloc(20);
    CHECK(layout(heap) == "[used 24][free 4072]");
}

TEST_CASE("realloc moves or grows into its neighbours") {
    CHECK(grown_between_free_blocks<ReallocByCopy>(48) == "[free 104][used 16][used 56]");
    CHECK(grown_between_free_blocks<ReallocIntoNext>(48) == "[free 48][used 56][used 16]");
    CHECK(grown_between_free_blocks<ReallocIntoNext>(96) == "[free 104][used 16][used 104]");
    CHECK(grown_between_free_blocks<ReallocInPlace>(96) == "[used 104][used 16]");
}

TEST_CASE("buddies split in halves and merge back") {
    const auto heap = fresh<Buddy<Lifo>, ReallocByCopy>({.chunk = 256, .initial = 256});
    void* block = heap.malloc(29);
    CHECK(layout(heap) == "[used 64][free 64][free 128]");
    heap.free(block);
    CHECK(layout(heap) == "[free 256]");
}

TEST_CASE("calloc clears a dirty heap and refuses an overflow") {
    const auto heap = fresh<Bump, ReallocByCopy>();
    CHECK(std::string(static_cast<char*>(heap.calloc(10, 10)), 100) == std::string(100, '\0'));
    CHECK(heap.calloc(SIZE_MAX / 2, 4) == nullptr);
    CHECK(heap.malloc(SIZE_MAX) == nullptr);
}

TEST_CASE("the checker catches a corrupted heap") {
    const auto heap = fresh<Explicit<>, ReallocByCopy>();
    const Block hole(heap.malloc(16));
    const Block used(heap.malloc(16));
    const Block last(heap.malloc(16));
    heap.malloc(16);
    heap.free(hole.payload());
    REQUIRE(flaw_of(heap).empty());

    const auto flaw_after = [&](const std::vector<std::pair<Word*, Word>>& stores) {
        const std::vector<std::byte> saved(memlib::heap.start(), memlib::heap.start() + memlib::heap.size());
        for (const auto& [word, value] : stores)
            *word = value;
        std::string flaw = flaw_of(heap);
        std::copy(saved.begin(), saved.end(), memlib::heap.start());
        return flaw;
    };
    CHECK_THAT(flaw_after({{&last.previous_footer(), 33}}), Has("header and footer"));
    CHECK_THAT(flaw_after({{&used.header(), 1 << 20}}), Has("past the end"));
    CHECK_THAT(flaw_after({{&used.header(), 24}, {&last.previous_footer(), 24}}), Has("not merged"));
    CHECK_THAT(flaw_after({{&last.header(), 24}, {&last.next().previous_footer(), 24}}), Has("in no list"));
    CHECK_THAT(flaw_after({{&hole.forward_link(), used.link()}}), Has("used block"));
    CHECK_THAT(flaw_after({{&hole.forward_link(), hole.link()}}), Has("backward link"));
    CHECK_THAT(flaw_after({{&hole.forward_link(), 1 << 30}}), Has("no block"));
}

TEST_CASE("the checkers of bump and buddy catch a wrong size") {
    const auto flaw_with_size = [](const EntryPoints& heap, Word size) {
        Block(heap.malloc(20)).header() = size | Block::used_flag;
        return flaw_of(heap);
    };
    CHECK_THAT(flaw_with_size(fresh<Buddy<Lifo>, ReallocByCopy>(), 24), Has("power of two"));
    CHECK_THAT(flaw_with_size(fresh<Bump, ReallocByCopy>(), 32), Has("do not end"));
}
