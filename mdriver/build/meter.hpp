#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// What metered code calls its counter. The runner defines it, after the prefix "mdriver_any_".
inline constexpr std::string_view work_counter = "__mdriver_work";

/// x86-64 assembly in which every basic block adds its number of instructions, in units of
/// `work_per_instruction`, to `counter`, and a string instruction adds its bytes. Nothing else about the code
/// changes.
std::string meter(std::string_view assembly, std::string_view counter);

} // namespace mdriver
