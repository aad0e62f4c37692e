#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/analysis/layout/block_format.hpp"

namespace mdriver {

/// What the probe shows of the allocator's layout, if it shows any.
std::optional<BlockFormat> learn_format(const BuiltAllocator& allocator, const Plan& plan);

/// The blocks and free lists after a request, or where they cannot be found, the live payloads. Empty if the
/// allocator does not get that far.
std::string show_blocks(const BuiltAllocator& allocator, const Trace& trace, RequestIndex after,
                        const Plan& plan);

} // namespace mdriver
