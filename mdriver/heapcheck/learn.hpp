#pragma once

#include "mdriver/heapcheck/block_format.hpp"
#include "mdriver/heapcheck/playback.hpp"

namespace mdriver {

/// Finds the header, its flags, the footers and the first block. Nothing if no header can be found.
std::optional<BlockFormat> learn_tags(const Films& films);

LinkFormat learn_links(const Films& films, const BlockFormat& format);

} // namespace mdriver
