#pragma once

#include "mdriver/score/report.hpp"

namespace mdriver {

/// Allocators against traces for util and Kops, their totals, and the reasons. All ran the same traces.
/// `by_trace` gives the reasons for each trace too.
std::string format_comparison(const std::vector<Report>& reports, bool by_trace);

/// A row for each allocator and trace, and one for each allocator's total.
std::string format_comparison_csv(const std::vector<Report>& reports);

} // namespace mdriver
