#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// x86-64 assembly in which each access that may reach the heap first has its address translated, by
/// runner/child/emulation.cpp. With `watches_widths`, it also tells of each value whose upper bits it drops.
/// Throws InstrumentError for a statement that it does not understand.
std::string emulate(std::string_view assembly, bool watches_widths);

} // namespace mdriver
