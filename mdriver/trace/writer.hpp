#pragma once

#include "mdriver/trace/header.hpp"
#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// The trace as a file in the stock drivers' format.
std::string format_trace(const Trace& trace, HeaderStyle style);

} // namespace mdriver
