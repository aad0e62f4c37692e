#pragma once

#include <cstdint>

namespace mdriver {

enum class Verb : std::uint8_t {
    malloc,
    realloc,
    free,
    calloc, ///< Only in the driver's own probe; trace files have no such line.
};

/// A request's position in its trace.
using RequestIndex = std::uint32_t;
inline constexpr RequestIndex no_request = UINT32_MAX;

/// The id of `f -1`.
inline constexpr std::uint32_t null_id = UINT32_MAX;

/// One call to the allocator. It names its block by the request that last returned it, so a replay needs
/// no table of ids: the pointer is in the log.
struct Request {
    std::uint64_t size : 61;
    Verb verb : 3;
    RequestIndex prior; ///< `no_request` if the call takes no pointer, or a null one.
    std::uint32_t id;

    bool operator==(const Request&) const = default;
};
static_assert(sizeof(Request) == 16);

/// Whether the request leaves a block with bytes in it.
constexpr bool yields_payload(const Request& request) {
    return request.size != 0;
}

} // namespace mdriver
