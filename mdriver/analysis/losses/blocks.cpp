#include "mdriver/analysis/losses/blocks.hpp"

#include <algorithm>

namespace mdriver {
namespace {

WholeBlocks blocks_as_told(const Trace& trace, const History& history) {
    WholeBlocks blocks(trace.requests.size());
    RequestIndex next = no_request; // mm_init is the first.
    for (const auto& change : history.changes)
        if (const RequestIndex index = change.list == request_done ? next++ : no_request;
            index < blocks.size() && yields_payload(trace.requests[index]))
            blocks[index] = {{change.size, change.offset},
                             static_cast<std::uint16_t>(change.after >> 16),
                             static_cast<std::uint16_t>(change.after)};
    return blocks;
}

/// How near to a payload of one size the next one has been, and how often.
struct Nearest {
    std::uint64_t distance = UINT64_MAX;
    std::uint64_t times = 0;

    void meet(const Nearest& other) {
        times = other.distance == distance  ? times + other.times
                : other.distance < distance ? other.times
                                            : times;
        distance = std::min(distance, other.distance);
    }
};

std::map<std::uint64_t, Nearest> nearest_by_size(const Trace& trace, const History& history) {
    std::map<std::uint64_t, Nearest> nearest;
    std::map<std::uint64_t, Nearest*> live; // By address.
    for (RequestIndex index = 0; index < trace.requests.size(); ++index) {
        const Request& request = trace.requests[index];
        if (request.prior != no_request && yields_payload(trace.requests[request.prior]))
            live.erase(history.log[request.prior].address);
        if (!yields_payload(request))
            continue;
        const auto own = live.emplace(history.log[index].address, &nearest[request.size]).first;
        if (const auto next = std::next(own); next != live.end())
            own->second->meet({next->first - own->first, 1});
        if (own != live.begin())
            std::prev(own)->second->meet({own->first - std::prev(own)->first, 1});
    }
    return nearest;
}

/// Tags are the least that has lain between two payloads. A block is no larger than that of any larger
/// payload, and one that seems far larger than its payload must have seemed so several times.
WholeBlocks blocks_from_addresses(const Trace& trace, const History& history, std::uint64_t alignment,
                                  std::uint64_t tags) {
    constexpr std::uint64_t most_tags = 64;
    constexpr std::uint64_t usual_padding = 32;
    constexpr std::uint64_t several = 4;
    std::map<std::uint64_t, Nearest> nearest = nearest_by_size(trace, history);

    for (const auto& [size, each] : nearest)
        tags = std::min(tags, (each.distance - size) / 4 * 4);
    tags = tags <= most_tags ? tags : 0;
    Nearest of_larger;
    for (auto each = nearest.end(); each != nearest.begin();) {
        auto& [size, own] = *--each;
        of_larger.meet(own);
        const std::uint64_t tight = rounded_up(size + tags, alignment);
        const bool is_sure = of_larger.distance <= tight + usual_padding ||
                             (of_larger.times >= several && of_larger.distance <= 2 * tight);
        own.distance = is_sure ? of_larger.distance : std::min(tight, of_larger.distance);
    }

    WholeBlocks blocks(trace.requests.size());
    for (RequestIndex index = 0; index < blocks.size(); ++index) {
        if (!yields_payload(trace.requests[index]))
            continue;
        const std::uint64_t payload = history.log[index].address - history.heap_base;
        const std::uint64_t start = payload - std::min(tags, payload);
        const std::uint64_t end = payload + nearest[trace.requests[index].size].distance - tags;
        blocks[index] = {{std::min(end, history.log[index].heap_size) - start, start},
                         static_cast<std::uint16_t>(payload - start)};
    }
    return blocks;
}

} // namespace

WholeBlocks whole_blocks(const Trace& trace, const History& history, std::uint64_t alignment,
                         std::uint64_t most_tags) {
    return history.changes.empty() ? blocks_from_addresses(trace, history, alignment, most_tags)
                                   : blocks_as_told(trace, history);
}

} // namespace mdriver
