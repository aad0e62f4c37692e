#include "mdriver/support/random.hpp"
#include "mdriver/trace/recipes.hpp"
#include "mdriver/trace/workloads.hpp"

#include <utility>

namespace mdriver {

Trace coalescing_workload(std::uint32_t rounds, std::uint64_t size) {
    TraceBuilder trace("coalescing");
    for (std::uint32_t round = 0; round < rounds; ++round) {
        const std::uint32_t first = trace.malloc(size);
        const std::uint32_t second = trace.malloc(size);
        trace.free(first);
        trace.free(second);
        trace.free(trace.malloc(2 * size));
    }
    return trace.finish();
}

Trace random_workload(std::uint32_t blocks, std::uint64_t largest, std::uint64_t seed) {
    TraceBuilder trace("random");
    Random random(seed);
    std::vector<Ids> freed_after(blocks);
    for (std::uint32_t step = 0; step < blocks; ++step) {
        const std::uint32_t id = trace.malloc(random.between(1, largest));
        freed_after[random.between(step, blocks - 1)].push_back(id);
        free_row(trace, freed_after[step]);
    }
    return trace.finish();
}

Trace binary_workload(std::uint32_t pairs, std::uint64_t small, std::uint64_t large) {
    TraceBuilder trace("binary");
    Ids large_blocks;
    for (std::uint32_t pair = 0; pair < pairs; ++pair) {
        trace.malloc(small);
        large_blocks.push_back(trace.malloc(large));
    }
    free_row(trace, large_blocks);
    for (std::uint32_t pair = 0; pair < pairs; ++pair)
        trace.malloc(small + large);
    trace.free_all();
    return trace.finish();
}

Trace realloc_workload(std::uint32_t steps, std::uint64_t first_size, std::uint64_t step,
                       std::uint64_t obstacle) {
    TraceBuilder trace("realloc");
    const std::uint32_t growing = trace.malloc(first_size);
    std::uint32_t in_the_way = trace.malloc(obstacle);
    for (std::uint32_t taken = 1; taken <= steps; ++taken) {
        trace.realloc(growing, first_size + taken * step);
        trace.free(std::exchange(in_the_way, trace.malloc(obstacle)));
    }
    trace.free_all();
    return trace.finish();
}

Trace short_workload(std::uint32_t blocks, std::uint64_t largest_resize, std::uint64_t seed) {
    TraceBuilder trace("short");
    Random random(seed);
    Ids live;
    for (std::uint32_t block = 0; block < blocks; ++block) {
        live.push_back(trace.malloc(random.skewed(8, 4096)));
        std::swap(live[random.below(live.size())], live.back());
        if (largest_resize != 0)
            trace.realloc(live.front(),
                          random.skewed(std::min<std::uint64_t>(8, largest_resize), largest_resize));
        if (block % 2 == 1) {
            trace.free(live.back());
            live.pop_back();
        }
    }
    trace.free_all();
    return trace.finish();
}

} // namespace mdriver
