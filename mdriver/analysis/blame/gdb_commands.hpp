#pragma once

#include "mdriver/analysis/layout/block_format.hpp"
#include "mdriver/source/sources.hpp"

namespace mdriver {

/// A script that gives gdb the command `blocks`.
std::string gdb_blocks_command(const std::optional<BlockFormat>& format, std::uint64_t heap_base);

/// In 32-bit code gdb takes `unsigned *` for 8 bytes, and will not cast a pointer of 4 to it. This script
/// defines the allocator's macros again, with each such cast going through a number.
std::string gdb_narrow_macros(const Sources& sources);

} // namespace mdriver
