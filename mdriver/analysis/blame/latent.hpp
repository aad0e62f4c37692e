#pragma once

#include "mdriver/analysis/blame/replayer.hpp"

namespace mdriver {

struct LatentFault {
    const Trace* trace;
    std::string note;
};

/// For -D: notes on traces that passed, from the allocator's `mm_check` and from the learned checker. Each
/// runs in a replay of its own, so neither can change a verdict.
std::vector<LatentFault> look_for_latent_faults(const BuiltAllocator& allocator,
                                                const std::vector<const Trace*>& sound, Plan plan);

} // namespace mdriver
