#pragma once

#include <cstdint>

namespace mdriver::child {

/// Where a build for a giant heap was last told to read or write. The processor does not name an address that
/// no machine has when it faults.
extern std::uint64_t translated asm("mdriver_any___mdriver_giant_address");

} // namespace mdriver::child
