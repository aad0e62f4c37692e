#pragma once

#include "mdriver/score/report.hpp"

namespace mdriver {

/// Where each allocator's heap went and the work that it did, over its valid traces, or trace by trace.
std::string format_reasons(const std::vector<Report>& reports, bool by_trace);

/// The names of the reasons in JSON and CSV.
inline const Strings reason_names{"growths",  "needless_growth", "realloc_moves", "bytes_moved",
                                  "tags",     "padding",         "free",          "searches",
                                  "examined", "splits",          "merges"};

/// In the order of the names. It stops short for an allocator that was seen only from outside.
std::vector<std::uint64_t> reason_values(const Reasons& reasons);

} // namespace mdriver
