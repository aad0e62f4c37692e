#pragma once

#include "mdriver/analysis/layout/shadow.hpp"

#include <functional>

namespace mdriver {

/// Live payloads: by address, the request that returned each.
using LivePayloads = std::map<std::uint64_t, RequestIndex>;

/// The heap just after a request has returned, before the user writes to the new block.
struct Moment {
    const Film& film;
    const Shadow& shadow;
    const LivePayloads& live;
    RequestIndex request;
    ShotIndex first_shot;
    std::uint64_t heap_end;
    std::uint64_t given = 0; ///< The payload that the request returned.
    std::uint64_t freed = 0; ///< The one that mm_free was passed.

    [[nodiscard]] bool just_wrote(std::uint64_t address) const {
        return shadow.writer(address) != no_shot && shadow.writer(address) >= first_shot;
    }
};

using Films = std::vector<const Film*>;

/// Visits the start of each film, which is enough to learn from.
void play_openings(const Films& films, const std::function<void(const Moment&)>& visit);

std::span<const Shot> opening_shots(const Film& film);

/// The stores, early in a film, of a growth's size just before its start.
std::vector<const Shot*> headers_of_growths(const Film& film);

} // namespace mdriver
