#include "allocators/reference/reference.hpp"
#include "allocators/tests/heap.hpp"
#include "mdriver/support/random.hpp"

using namespace allocators;
using namespace allocators::testing;
using reference::Reference;

namespace {

struct ResizeItself {
    static void* resize(Reference& heap, void* payload, std::size_t size) {
        return heap.resize(payload, size);
    }
};

struct Held {
    unsigned char* bytes = nullptr;
    std::size_t size = 0;
};

} // namespace

TEST_CASE("reference: a common size loses its headers") {
    const auto heap = fresh<Reference, ResizeItself>();
    heap.malloc(16);
    CHECK(layout(heap) == "[used 24]");
    for (int block = 0; block < 20; ++block)
        heap.malloc(16);
    CHECK_THAT(layout(heap), Has("[used 16][used 16][free 16]"));
}

TEST_CASE("reference: sound through odd sizes and a heap that runs out") {
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
        const std::size_t alignment = seed % 2 == 0 ? 8 : 16;
        const auto heap = fresh<Reference, ResizeItself>({.alignment = alignment});
        const bool is_large = seed % 4 >= 2;
        REQUIRE(memlib::heap.map({.limit = 20'000 + 5000 * seed + (is_large ? 1'200'000 : 0)}));
        REQUIRE(heap.init({.sizes = {.alignment = alignment}}));
        mdriver::Random random(seed);
        std::vector<Held> held(1500);
        int refusals = 0;
        for (int step = 0; step < 6000; ++step) {
            // The index changes its form when the heap has grown, with holes already in it.
            if (is_large && step == 1700)
                REQUIRE(heap.malloc(750'000) != nullptr);
            const std::size_t at = random.below(held.size());
            Held& block = held[at];
            const auto mark = static_cast<unsigned char>(at);
            const std::array<std::size_t, 5> odd{0, SIZE_MAX, SIZE_MAX - 8, 0xFFFF'FFF0, 1 << 30};
            const bool is_emptying = step / 1500 % 2 == 1 && random.percent(80);
            const std::size_t size = is_emptying         ? 0
                                     : random.percent(3) ? odd[random.below(odd.size())]
                                                         : random.skewed(1, random.percent(90) ? 64 : 5000);
            auto* bytes = static_cast<unsigned char*>(heap.realloc(block.bytes, size));
            if (bytes == nullptr && size != 0) {
                ++refusals;
            } else {
                block = {bytes, std::min(size, block.size)};
            }
            INFO("seed " << seed << ", step " << step);
            REQUIRE(std::count(block.bytes, block.bytes + block.size, mark) ==
                    static_cast<std::ptrdiff_t>(block.size));
            REQUIRE(reinterpret_cast<std::uintptr_t>(bytes) % alignment == 0);
            if (bytes != nullptr)
                std::fill_n(bytes, block.size = size, mark);
            if (step % 25 == 0)
                REQUIRE(flaw_of(heap).empty());
        }
        CHECK(refusals > 50);
        CHECK(heap.calloc(SIZE_MAX / 2, 3) == nullptr);
    }
}

TEST_CASE("reference: only a large heap with many holes gets a table") {
    const auto heap = fresh<Reference, ResizeItself>();
    REQUIRE(memlib::heap.map({.limit = 4 << 20}));
    REQUIRE(heap.init({}));
    std::vector<void*> blocks;
    for (std::size_t size = 5000; size < 5200; ++size)
        blocks.push_back(heap.malloc(size));
    // A table at the heap's end would be in this block's way.
    void* growing = heap.malloc(20'000);
    const std::size_t before = memlib::heap.size();
    CHECK(heap.realloc(growing, 30'000) == growing);
    CHECK(memlib::heap.size() == before + 10'000);

    for (std::size_t at = 0; at < blocks.size(); at += 2)
        heap.free(blocks[at]);
    // Without a table, only the holes that were freed last would be looked at.
    const auto* taken = static_cast<std::byte*>(heap.malloc(5020));
    CHECK(taken < blocks[80]);
    CHECK(memlib::heap.size() == before + 10'000);
    CHECK(flaw_of(heap).empty());
}

TEST_CASE("reference: the checker catches a damaged run or list") {
    const auto heap = fresh<Reference, ResizeItself>();
    const Block hole(heap.malloc(5000));
    void* slot = nullptr;
    for (int block = 0; block < 30; ++block)
        slot = heap.malloc(32);
    heap.free(slot);
    heap.free(hole.payload());
    REQUIRE(flaw_of(heap).empty());
    Block(slot).backward_link() = hole.link();
    CHECK_THAT(flaw_of(heap), Has("quick list"));
    Block(slot).backward_link() = 0;
    REQUIRE(heap.malloc(6000) != nullptr); // The slot goes back to its run.
    Block(slot).forward_link() ^= 1;
    CHECK_THAT(flaw_of(heap), Has("free slots"));
    hole.backward_link() = hole.link();
    CHECK_THAT(flaw_of(heap), Has("bin's list"));
}

TEST_CASE("reference: freed slots serve a large request before the heap grows") {
    const auto heap = fresh<Reference, ResizeItself>();
    std::vector<void*> slots(400);
    for (void*& slot : slots)
        slot = heap.malloc(32);
    for (void* slot : slots)
        heap.free(slot);
    CHECK_THAT(layout(heap), !Has("[used 32]"));
    REQUIRE(flaw_of(heap).empty());
    const std::size_t before = memlib::heap.size();
    CHECK(heap.malloc(6000) != nullptr);
    CHECK(memlib::heap.size() == before);
}
