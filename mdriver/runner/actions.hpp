#pragma once

// What a traced build records of itself. It lies in the shared file, after the log, and so survives a crash.

#include "mdriver/trace/request.hpp"

#include <array>

namespace mdriver {

/// A place in the allocator's code, reached through one chain of calls. Site 0 is the driver.
struct Site {
    std::uint32_t caller;
    std::uint32_t code;
};

/// One thing that the allocator did.
struct Action {
    enum class Of : std::uint8_t {
        request, ///< The actions that follow are of the request `value`.
        code,    ///< A stretch without branches, the first time that a request runs it.
        load,    ///< Of a loop's many loads, only the first few and the last.
        store,
        fill,      ///< A word of a short memset or memcpy.
        copy_from, ///< `value` bytes.
        copy_to,
        growth, ///< mem_sbrk gave `value` bytes at `address`, or refused them if that is 0.
    };

    Of of;
    std::uint8_t width;
    std::uint32_t site;
    std::uint64_t address;
    std::uint64_t value;
};

struct Tracing {
    bool is_on = false;
    RequestIndex last = no_request - 1; ///< The runner stops after it. `no_request` is mm_init.
    /// How many requests, up to `last`, have their loads and code recorded too.
    RequestIndex in_full = 0;
    std::uint32_t earlier_passes = 0; ///< They run to their end, and are not kept.
};

struct ActionBuffer {
    std::uint32_t site_count;
    std::uint32_t action_count;
    std::uint8_t is_full;
    std::array<Site, 1 << 15> sites;
    std::array<Action, 1 << 22> actions;
};

} // namespace mdriver
