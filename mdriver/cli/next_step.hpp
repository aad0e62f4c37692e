#pragma once

#include "mdriver/judge/finding.hpp"
#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// The command that helps most with an error, before the flags that repeat the run. Empty for a fault that
/// only a timed pass shows.
std::string next_command(const Finding& error, const Trace& trace);

} // namespace mdriver
