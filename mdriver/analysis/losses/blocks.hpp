#pragma once

#include "mdriver/judge/measurement.hpp"
#include "mdriver/judge/stretches.hpp"

namespace mdriver {

/// The block that a request returned, with its tags. It has no size if the request returned none.
struct WholeBlock : Stretch {
    std::uint16_t header = 0;
    std::uint16_t footer = 0;

    [[nodiscard]] std::uint64_t tags() const { return header + footer; }
};

/// One for each request.
using WholeBlocks = std::vector<WholeBlock>;

/// `left - right`, or 0.
constexpr std::uint64_t beyond(std::uint64_t left, std::uint64_t right) {
    return left > right ? left - right : 0;
}

constexpr std::uint64_t rounded_up(std::uint64_t size, std::uint64_t alignment) {
    return (size + alignment - 1) / alignment * alignment;
}

/// As the history's changes tell them, or where it has none, as the distances between payloads suggest.
/// `most_tags` is what another trace has shown of the tags.
WholeBlocks whole_blocks(const Trace& trace, const History& history, std::uint64_t alignment,
                         std::uint64_t most_tags = UINT64_MAX);

/// When the live blocks take the most bytes, if each takes `size_of(request)`.
struct Peak {
    std::uint64_t bytes = 0;
    RequestIndex request = 0;
};

template <class SizeOf>
Peak peak_of(const Trace& trace, SizeOf size_of) {
    const auto taken = [&](RequestIndex request) -> std::uint64_t {
        return request != no_request && yields_payload(trace.requests[request]) ? size_of(request) : 0;
    };
    Peak peak;
    std::uint64_t live = 0;
    for (RequestIndex index = 0; index < trace.requests.size(); ++index)
        if ((live += taken(index) - taken(trace.requests[index].prior)) > peak.bytes)
            peak = {live, index};
    return peak;
}

} // namespace mdriver
