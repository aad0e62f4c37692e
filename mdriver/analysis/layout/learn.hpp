#pragma once

#include "mdriver/analysis/layout/block_format.hpp"
#include "mdriver/analysis/layout/playback.hpp"

namespace mdriver {

/// Finds the header, its flags, the footers and the first block. Nothing if no header can be found.
std::optional<BlockFormat> learn_tags(const Recordings& recordings);

/// The first block that is not a prologue or a table, or 0.
std::uint64_t find_first_block(const Recording& recording, const BlockFormat& format);

LinkFormat learn_links(const Recordings& recordings, const BlockFormat& format);

} // namespace mdriver
