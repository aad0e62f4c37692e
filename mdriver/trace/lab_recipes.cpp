// The generated traces of a new lab. Each rewards an idea of the chapter, and none rewards a trick.

#include "mdriver/trace/recipes.hpp"

namespace mdriver {
namespace {

/// Each phase asks for larger blocks than the last, which fit only where freed ones were merged.
void rising_sizes(RandomTrace& trace) {
    for (std::uint64_t size = 24; size < 3000; size += size / 2)
        populate(trace, 60'000 / (size + 40), {{1, Life::lasting, {sizes_between(size, size + size / 2)}}});
}

/// Each phase asks for smaller blocks than the last, which need freed ones to be split.
void falling_sizes(RandomTrace& trace) {
    for (std::uint64_t size = 4000; size > 20; size -= size / 3)
        populate(trace, 60'000 / (size + 40), {{1, Life::lasting, {sizes_between(size - size / 3, size)}}});
}

/// A few buffers grow in turn by small steps, while small blocks come and go.
void appending(RandomTrace& trace) {
    for (int round = 0; round < 8; ++round) {
        std::vector<std::uint64_t> sizes(trace.random.between(1, 2), 200);
        const Ids buffers = allocate_row(trace, sizes.size(), exactly(200));
        for (int step = 0; step < 400; ++step) {
            const std::size_t which = trace.random.below(buffers.size());
            trace.realloc(buffers[which], sizes[which] += trace.random.between(16, 120));
            populate(trace, 1, {{1, Life::brief, {sizes_between(16, 200)}}});
        }
        free_row(trace, buffers);
    }
}

/// Larger blocks are freed from between small ones, and the next ones are too large for the holes.
void interleaved(RandomTrace& trace) {
    for (std::uint64_t size = 450; size > 150; size -= size / 3) {
        Ids passing;
        for (int pair = 0; pair < 600; ++pair) {
            trace.malloc(trace.random.between(8, 48));
            passing.push_back(trace.malloc(trace.random.between(size - size / 4, size)));
        }
        free_row(trace, passing);
        allocate_row(trace, 450, sizes_between(size + 64, size + 160));
        trace.free_all();
    }
}

} // namespace

TraceRecipes lab_recipes() {
    const Sizes nodes{{{2, 12}, {2, 16}, {1, 20}, {1, 24}, {2, 28}, {2, 32}, {1, 44}, {1, 48}}};
    const Sizes any = sizes_between(8, 16 * KiB);
    return {population("nodes.rep", 6000, {{2, Life::drawn_out, {nodes}}, {1, Life::middling, {nodes}}}),
            population("words.rep", 6000,
                       {{6, Life::drawn_out, {sizes_between(2, 200)}},
                        {1, Life::middling, {sizes_between(16, 64)}, 4}}),
            population("vectors.rep", 2500, {{1, Life::drawn_out, {sizes_between(16, 512)}, 6}}),
            population("any-size.rep", 5000, {{1, Life::drawn_out, {any}}, {1, Life::middling, {any}}}),
            population("small-heap.rep", 4000, {{1, Life::brief, {sizes_between(8, 400)}}}),
            {"rising.rep", rising_sizes},
            {"falling.rep", falling_sizes},
            {"appending.rep", appending},
            {"interleaved.rep", interleaved}};
}

} // namespace mdriver
