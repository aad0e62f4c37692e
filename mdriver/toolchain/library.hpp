#pragma once

#include <optional>
#include <set>
#include <string>

namespace mdriver {

// What rewritten code may take from the C library. A call is known by its undefined symbol, so an allocator's
// own function may have any name.

/// C source for those of `names` that library.c has. It is built and rewritten with the allocator, so its
/// work is counted and its accesses are emulated. Empty if there are none.
std::string library_source(const std::set<std::string>& names, bool is_emulated);

bool is_in_library(const std::string& name);

/// The instructions that a call is charged, if the function's work has a bound or is counted by the byte.
std::optional<int> call_length(const std::string& name);

/// Whether 32-bit code can call it: it has an adapter, or takes and gives only what is the same at both
/// widths.
bool works_at_32_bits(const std::string& name);

/// Whether counted code may use this name from outside itself.
bool is_countable(const std::string& name);

} // namespace mdriver
