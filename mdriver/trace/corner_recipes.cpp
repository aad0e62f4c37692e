// Requests that reach the rare paths of an allocator. No layout is assumed, so each case is tried at every
// distance that tags, alignment and a least block could put it.

#include "mdriver/trace/recipes.hpp"

namespace mdriver {
namespace {

constexpr std::uint64_t widest_overhead = 72;

/// A hole between live blocks is asked for its own size, and for each size that leaves a sliver.
void fits(RandomTrace& trace) {
    for (const std::uint64_t hole : {24U, 80U, 128U, 200U, 1000U, 4096U}) {
        for (std::uint64_t less = 0; less < std::min(hole, widest_overhead); less += 4) {
            const Ids row = allocate_row(trace, 3, exactly(hole));
            trace.free(row[1]);
            const std::uint32_t fitted = trace.malloc(hole - less);
            const std::uint32_t sliver = trace.malloc(1);
            free_row(trace, less % 8 == 0 ? Ids{row[2], sliver, fitted, row[0]}
                                          : Ids{fitted, row[0], row[2], sliver});
        }
    }
}

/// Four neighbours are freed in every order, first at the heap's start, and then in its last bytes.
void merges(RandomTrace& trace) {
    for (const std::uint64_t size : {1U, 16U, 40U, 1016U, 5000U}) {
        std::vector<std::size_t> order{0, 1, 2, 3};
        do {
            const Ids row = allocate_row(trace, order.size(), exactly(size));
            for (const std::size_t at : order)
                trace.free(row[at]);
            trace.free(trace.malloc(4 * size));
        } while (std::next_permutation(order.begin(), order.end()));
    }
    // Each of these is a little larger than all that is free, so it takes the heap's end, or moves it.
    for (std::uint64_t size = 24 * KiB; size < 29 * KiB; size += 8) {
        const std::uint32_t most = trace.malloc(size);
        const std::uint32_t last = trace.malloc(8);
        free_row(trace, size % 16 == 0 ? Ids{most, last} : Ids{last, most});
    }
}

/// Every small size, and those around each power of two and halfway to the next, as holes and as requests.
void class_edges(RandomTrace& trace) {
    const auto try_sizes = [&](std::uint64_t low, std::uint64_t high, std::uint64_t step) {
        Ids holes;
        for (std::uint64_t size = low; size <= high; size += step) {
            holes.push_back(trace.malloc(size));
            trace.malloc(trace.random.between(1, 24));
        }
        free_row(trace, holes);
        for (std::uint64_t size = low; size <= high; size += step)
            trace.malloc(low + high - size);
        trace.free_all();
    };
    try_sizes(1, 272, 1);
    for (std::uint64_t power = 256; power <= 128 * KiB; power *= 2)
        for (const std::uint64_t edge : {power + power / 2, 2 * power})
            try_sizes(edge - 33, edge + 7, 8);
}

/// A block shrinks, stays and grows, beside each pair of free and live neighbours, and at the heap's end.
void resizes(RandomTrace& trace) {
    constexpr std::uint64_t size = 96;
    for (std::uint64_t wanted = 4; wanted <= 3 * size + widest_overhead; wanted += 4) {
        for (const Ids& freed : {Ids{}, Ids{1}, Ids{3}, Ids{1, 3}, Ids{3, 4}}) {
            const Ids row = allocate_row(trace, 5, exactly(size));
            for (const std::uint32_t at : freed)
                trace.free(row[at]);
            trace.realloc(row[2], wanted);
            trace.malloc(8);
            trace.realloc(row[2], size);
            trace.free_all();
        }
    }
    const std::uint32_t last = trace.malloc(size);
    for (const std::uint64_t wanted : {5000U, 5008U, 70'000U, 8U, 140'000U, 139'000U, 1U})
        trace.realloc(last, wanted);
    trace.free_all();
}

/// Blocks of the least size, which some allocators lay out differently, among others.
void least_blocks(RandomTrace& trace) {
    const Sizes sizes{{{4, 1, 8}, {2, 8, 24}, {1, 24, 100}}};
    populate(trace, 1500, {{3, Life::brief, {sizes}, 1}, {1, Life::middling, {sizes}}});
}

} // namespace

TraceRecipes corner_recipes() {
    return {{"corner-fits.rep", fits, Weight::unscored},
            {"corner-merges.rep", merges, Weight::unscored},
            {"corner-classes.rep", class_edges, Weight::unscored},
            {"corner-resizes.rep", resizes, Weight::unscored},
            {"corner-least.rep", least_blocks, Weight::unscored}};
}

} // namespace mdriver
