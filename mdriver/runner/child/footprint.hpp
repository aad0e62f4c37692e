#pragma once

#include "mdriver/runner/child/context.hpp"

#include <algorithm>

namespace mdriver::child {

/// Tells the heap of each payload, and follows what it charges.
class FootprintKeeper {
public:
    FootprintKeeper() { footprint_ = {.product = 1}; }

    void before(const Request& request) {
        if (request.prior == no_request)
            return;
        live_ -= context.requests[request.prior].size;
        memlib::heap_kind->forget_payload(context.log[request.prior].address,
                                          context.requests[request.prior].size);
    }

    void after(const Request& request, std::uint64_t address) {
        live_ += request.size;
        memlib::heap_kind->add_payload(address, request.size);
        const std::uint64_t held = memlib::heap_kind->held();
        footprint_.most = std::max(footprint_.most, held);
        footprint_.product *= static_cast<double>(live_ + 1) / static_cast<double>(held + 1);
        if (footprint_.product < 0x1p-512) {
            footprint_.product *= 0x1p512;
            footprint_.exponent -= 512;
        }
    }

private:
    Footprint& footprint_ = context.status->footprint;
    std::uint64_t live_ = 0;
};

} // namespace mdriver::child
