#pragma once

#include "mdriver/analysis/layout/shadow.hpp"

#include <functional>

namespace mdriver {

/// Live payloads: by address, the request that returned each.
using LivePayloads = std::map<std::uint64_t, RequestIndex>;

/// The heap just after a request has returned, before the user writes to the new block.
struct Moment {
    const Recording& recording;
    const Shadow& shadow;
    const LivePayloads& live;
    RequestIndex request;
    ActionIndex first_action;
    std::uint64_t heap_end;
    std::uint64_t given = 0; ///< The payload that the request returned.
    std::uint64_t freed = 0; ///< The one that mm_free was passed.

    [[nodiscard]] bool just_wrote(std::uint64_t address) const {
        return shadow.writer(address) != no_action && shadow.writer(address) >= first_action;
    }
};

using Recordings = std::vector<const Recording*>;

/// Visits the start of each recording, which is enough to learn from.
void play_openings(const Recordings& recordings, const std::function<void(const Moment&)>& visit);

std::span<const Action> opening_actions(const Recording& recording);

/// The stores, early in a recording, of a growth's size just before its start.
std::vector<const Action*> headers_of_growths(const Recording& recording);

} // namespace mdriver
