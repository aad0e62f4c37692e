#pragma once

#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// The mix of requests, the peak, histograms of sizes and lifetimes, and the best utilization possible.
std::string format_trace_stats(const Trace& trace);

} // namespace mdriver
