#include "mdriver/trace/twin.hpp"

#include "mdriver/support/random.hpp"

#include <algorithm>
#include <unordered_map>

namespace mdriver {
namespace {

constexpr std::uint64_t one = 65536;

std::uint64_t scaled(std::uint64_t size, std::uint64_t factor) {
    return size == 0 ? 0 : std::max<std::uint64_t>(size * factor / one, 1);
}

template <class Map>
Trace with_sizes(Trace trace, Map map) {
    std::uint64_t live = 0;
    trace.peak_payload = trace.largest_request = 0;
    for (Request& request : trace.requests) {
        const std::uint64_t size = map(request.size);
        request.size = size & (~std::uint64_t{0} >> 8);
        live += size - (request.prior == no_request ? 0 : std::uint64_t{trace.requests[request.prior].size});
        trace.peak_payload = std::max(trace.peak_payload, live);
        trace.largest_request = std::max(trace.largest_request, size);
    }
    return trace;
}

std::vector<std::uint64_t> commonest_sizes(const Trace& trace) {
    constexpr std::size_t most = 12;
    std::unordered_map<std::uint64_t, std::uint64_t> uses;
    std::vector<std::uint64_t> sizes;
    for (const Request& request : trace.requests)
        if (yields_payload(request) && ++uses[request.size] == 1)
            sizes.push_back(request.size);
    ranges::sort(sizes, {}, [&](std::uint64_t size) { return std::pair(UINT64_MAX - uses[size], size); });
    sizes.resize(std::min(most, sizes.size()));
    return sizes;
}

std::size_t broken_sums(const std::vector<std::uint64_t>& sizes, std::uint64_t factor) {
    std::size_t broken = 0;
    for (const std::uint64_t left : sizes)
        for (const std::uint64_t right : sizes)
            if (ranges::count(sizes, left + right) > 0 &&
                scaled(left, factor) + scaled(right, factor) != scaled(left + right, factor))
                ++broken;
    return broken;
}

} // namespace

Trace make_twin(const Trace& trace, std::uint64_t seed, std::uint64_t heap_limit) {
    constexpr int tries = 2000;
    const bool has_room = trace.peak_payload < heap_limit / 3;
    const std::vector<std::uint64_t> sizes = commonest_sizes(trace);
    Random random(seed);
    std::uint64_t best = one;
    std::size_t fewest = SIZE_MAX;
    for (int tried = 0; tried < tries && fewest > 0; ++tried) {
        const std::uint64_t factor = has_room ? random.between(one * 107 / 100, one * 134 / 100)
                                              : random.between(one * 102 / 100, one * 105 / 100);
        if (const std::size_t broken = broken_sums(sizes, factor); broken < fewest) {
            fewest = broken;
            best = factor;
        }
    }
    return scale_sizes(trace, best);
}

Trace scale_sizes(const Trace& trace, std::uint64_t factor) {
    return with_sizes(trace, [&](std::uint64_t size) { return scaled(size, factor); });
}

Trace nudge_sizes(const Trace& trace) {
    return with_sizes(trace, [](std::uint64_t size) {
        return size == 0 ? 0 : size % 4 == 1 ? size + 1 : size - 1;
    });
}

std::uint64_t seed_from(std::string_view text) {
    std::uint64_t seed = 0;
    for (const unsigned char letter : text)
        seed = scramble(seed + letter);
    return parse_count(text).value_or(seed);
}

} // namespace mdriver
