#pragma once

#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// The mix of requests, the peak, histograms of sizes and lifetimes, and the best utilization possible.
std::string format_trace_stats(const Trace& trace);

/// The utilization of an allocator that wastes nothing but what `alignment` forces it to.
double best_util(const Trace& trace, std::uint64_t alignment);

} // namespace mdriver
