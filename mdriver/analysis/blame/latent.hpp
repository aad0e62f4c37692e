#pragma once

#include "mdriver/analysis/blame/replayer.hpp"

namespace mdriver {

/// For -D: notes on traces that passed, from the allocator's `mm_check` and from the learned checker. Each
/// runs in a replay of its own, so neither can change a verdict.
Strings look_for_latent_faults(const BuiltAllocator& allocator, const std::vector<const Trace*>& sound,
                               Plan plan);

} // namespace mdriver
