#pragma once

#include "mdriver/analysis/blame/request_view.hpp"

namespace mdriver {

/// The request at which a failure began.
struct Origin {
    RequestIndex request;
    std::optional<Breach> breach; ///< Nothing if no rule was broken before the failure.
};

/// The first request that broke a rule, or that wasted the room that a full heap lacks. Otherwise the one
/// that failed.
Origin first_breach(const Recording& recording, const BlockFormat& format, const RuleSet& habits,
                    const Finding& failure);

/// The earliest breach that was excused until now, and whose wrong word the viewed request has read.
std::optional<Breach> breach_read_in(const RequestView& view);

} // namespace mdriver
