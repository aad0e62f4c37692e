// Traces whose sizes, lifetimes and lengths resemble those of each edition's course. They share no request
// with the course's own.

#include "mdriver/trace/recipes.hpp"

namespace mdriver {
namespace {

/// A compiler's pools: mostly chunks of one size, a third of which are still in use at the end.
TraceRecipe compiler(std::string name, std::uint64_t count, Life survivors) {
    const Sizes chunks = exactly(4064);
    const Sizes others{{{9, 80}, {9, 152}, {8, 8, 128}, {1, 256, 6000}}};
    return population(std::move(name), count,
                      {{22, survivors, {chunks}},
                       {51, Life::brief, {chunks}},
                       {7, survivors, {others}},
                       {20, Life::brief, {others}}});
}

/// A program that starts up: small blocks, and many that it never frees.
TraceRecipe start_up(std::string name, std::uint64_t count, std::uint64_t kept_percent, const Sizes& sizes,
                     std::uint64_t table = 0) {
    return {std::move(name), [=](RandomTrace& trace) {
                const std::vector<Species> species{{kept_percent, Life::kept, {sizes}},
                                                   {97 - kept_percent, Life::brief, {sizes}},
                                                   {3, Life::middling, {sizes}, 2}};
                populate(trace, count / 2, species);
                if (table != 0)
                    trace.malloc(table);
                populate(trace, count / 2, species);
            }};
}

/// Mostly names and small records, and now and then a buffer.
Sizes small_things(std::uint64_t buffers_in_1000, std::uint64_t largest) {
    return {{{200, 2, 8},
             {80, 9, 15},
             {230, 16},
             {70, 24},
             {160, 32},
             {120, 17, 47},
             {50, 48},
             {60, 49, 128},
             {buffers_in_1000, 128, largest}}};
}

TraceRecipe scattered(std::string name) {
    const Sizes even{{{1, 1, 4096}, {1, 4096, 8192}, {2, 8192, 16384}, {4, 16384, 32768}}};
    return population(std::move(name), 2400, {{1, Life::lasting, {even}}, {4, Life::drawn_out, {even}}});
}

/// Two hundred requests for a few sizes, where an allocator's own tables and first growth weigh much.
TraceRecipe handful(std::string name, const std::vector<std::uint64_t>& each) {
    Sizes sizes;
    for (const std::uint64_t size : each)
        sizes.bands.push_back({1, size});
    return population(std::move(name), 100, {{8, Life::drawn_out, {sizes}}, {1, Life::lasting, {sizes}}});
}

void two_small_sizes(RandomTrace& trace) {
    Ids larger;
    for (int pair = 0; pair < 16'000; ++pair) {
        larger.push_back(trace.malloc(20));
        trace.malloc(12);
    }
    free_row(trace, larger, 0, 2);
    allocate_row(trace, 24, exactly(1000));
    allocate_row(trace, 8000, exactly(20));
}

void growing_rounds(RandomTrace& trace) {
    for (std::uint64_t round = 1; round <= 96; ++round)
        free_row(trace, allocate_row(trace, 104, exactly(32 * round)));
}

void combs(RandomTrace& trace) {
    for (int round = 0; round < 96; ++round) {
        const Ids row = allocate_row(trace, 1024, Sizes{{{1, 48}, {1, 56}, {1, 64}, {1, 72}, {1, 80}}});
        free_row(trace, row, 1, 2);
        const std::uint32_t large = trace.malloc(16 * KiB);
        free_row(trace, row, 0, 2);
        trace.free(large);
    }
}

void haystacks(RandomTrace& trace) {
    const Sizes even{{{1, 32, 512}, {1, 512, 1024}, {2, 1024, 2048}, {4, 2048, 4096}}};
    for (int round = 0; round < 12; ++round) {
        const Ids row = allocate_row(trace, 10'000, even);
        free_row(trace, row, 0, 2);
        populate(trace, 5000, {{1, Life::brief, {even}}});
        free_row(trace, row, 1, 2);
    }
}

/// Many small holes, which a single list must walk past for every larger request.
void small_holes(RandomTrace& trace) {
    free_row(trace, allocate_row(trace, 4000, exactly(32)), 0, 2);
    for (const std::uint64_t size : {500U, 1000U, 4000U})
        allocate_row(trace, 120'000 / size, exactly(size));
}

/// Nodes of two sizes that mostly live to the end, and a table that doubles.
TraceRecipe graph(std::string name, std::uint64_t count) {
    const Sizes nodes{{{57, 24}, {39, 32}, {3, 16}, {1, 4, 64}}};
    const Sizes scratch{{{3, 24}, {1, 32}, {2, 2, 16}}};
    return {std::move(name), [=](RandomTrace& trace) {
                std::uint32_t table = trace.malloc(256);
                for (std::uint64_t size = 512; size <= 8 * KiB; size *= 2) {
                    populate(trace, count / 5, {{35, Life::brief, {scratch}}, {65, Life::kept, {nodes}}});
                    trace.free(std::exchange(table, trace.malloc(size + size * count / 16'000)));
                }
                trace.free_all();
            }};
}

/// Records that each own two tiny arrays.
TraceRecipe bit_vectors(std::string name, std::uint64_t count) {
    const std::vector<Sizes> record{exactly(56), {{{7, 8}, {1, 16}}}, sizes_between(1, 2)};
    return population(std::move(name), count,
                      {{100, Life::drawn_out, record},
                       {8, Life::drawn_out, {exactly(512)}},
                       {4, Life::drawn_out, {sizes_between(64, 104, 8)}}});
}

/// A table's entries and their words, and at the end one array to sort them in.
TraceRecipe word_counts(std::string name, std::uint64_t count, std::uint64_t usual) {
    return {std::move(name), [=](RandomTrace& trace) {
                const Sizes word{
                    {{1, usual - 4, usual - 2}, {2, usual - 1, usual + 1}, {1, usual + 2, usual + 6}}};
                populate(trace, count, {{1, Life::drawn_out, {exactly(24), word}}});
                trace.free(trace.malloc(8 * count));
            }};
}

} // namespace

TraceRecipes recipes_like_2011() {
    return {start_up("script.rep", 1000, 62, small_things(25, 4096)),
            start_up("tiny-tool.rep", 80, 60, small_things(110, 1024)),
            start_up("terminal.rep", 8400, 56, small_things(8, 1024), 320'000),
            compiler("pools-freed1.rep", 2800, Life::lasting),
            compiler("pools-freed2.rep", 2900, Life::lasting),
            compiler("pools-freed3.rep", 3300, Life::lasting),
            compiler("pools-freed4.rep", 2700, Life::lasting)};
}

TraceRecipes recipes_like_2015() {
    return {compiler("pools1.rep", 2800, Life::kept),
            compiler("pools2.rep", 2900, Life::kept),
            compiler("pools3.rep", 3300, Life::kept),
            start_up("shell.rep", 2400, 28, small_things(20, 4096)),
            start_up("browser1.rep", 7400, 40, small_things(14, 4096)),
            start_up("browser2.rep", 5000, 38, small_things(12, 2048)),
            start_up("session.rep", 13'600, 62, small_things(25, 4096), 320'000),
            start_up("file-tool.rep", 120, 80, small_things(100, 4096)),
            {"two-sizes.rep", two_small_sizes},
            {"growing-rounds.rep", growing_rounds},
            {"combs.rep", combs, Weight::util_only},
            {"haystacks.rep", haystacks, Weight::util_only},
            handful("handful1.rep", {8, 52, 140, 512}),
            handful("handful2.rep", {16, 512, 1032}),
            handful("handful3.rep", {8, 52, 116, 512}),
            handful("handful4.rep", {16, 512}),
            scattered("scattered1.rep"),
            scattered("scattered2.rep"),
            {"small-holes.rep", small_holes, Weight::throughput_only}};
}

TraceRecipes recipes_like_2016() {
    constexpr Weight speed = Weight::throughput_only;
    const Sizes arrays{
        {{25, 4, 36}, {25, 36, 360}, {25, 360, 3200}, {15, 3200, 11'000}, {10, 11'000, 25'000}}, 4};
    const Sizes strings{{{25, 1, 26}, {25, 26, 80}, {25, 80, 156}, {25, 156, 255}}};
    const Sizes records{{{25, 4, 24}, {25, 24, 64}, {25, 64, 132}, {25, 132, 248}}, 8};
    const Sizes mixed{
        {{25, 2, 28}, {25, 28, 96}, {30, 96, 250}, {11, 250, 2400}, {6, 2400, 11'000}, {3, 11'000, 25'000}}};
    const Sizes wide{{{25, 100, 740}, {25, 740, 2000}, {25, 2000, 4096}, {23, 4096}, {2, 4096, 7000}}};
    return {graph("graph1.rep", 2900),
            graph("graph2.rep", 44'000),
            graph("graph3.rep", 21'000),
            graph("graph4.rep", 58'000),
            bit_vectors("bit-vectors1.rep", 3500),
            bit_vectors("bit-vectors2.rep", 16'000),
            bit_vectors("bit-vectors3.rep", 15'000),
            bit_vectors("bit-vectors4.rep", 8600),
            word_counts("word-counts1.rep", 8200, 8),
            word_counts("word-counts2.rep", 32'000, 11),
            word_counts("word-counts3.rep", 17'000, 8),
            word_counts("word-counts4.rep", 24'000, 8),
            drawn_out("drawn-arrays.rep", 40'000, arrays),
            drawn_out("drawn-mix.rep", 40'000, mixed),
            drawn_out("drawn-strings.rep", 40'000, strings),
            drawn_out("drawn-records.rep", 40'000, records),
            drawn_out("wide-arrays.rep", 40'000,
                      {{{25, 16, 280}, {25, 280, 1100}, {25, 1100, 4096}, {25, 4096, 12'000}}}, speed),
            drawn_out("wide-mix.rep", 40'000, {{{25, 16, 190}, {50, 190, 590}, {25, 590, 4096}}}, speed),
            drawn_out("wide-strings.rep", 40'000, wide, speed),
            drawn_out("wide-records.rep", 40'000, {wide.bands, 8}, speed)};
}

} // namespace mdriver
