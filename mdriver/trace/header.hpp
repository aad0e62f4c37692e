#pragma once

#include <cstdint>

namespace mdriver {

/// The version of the trace format, which a file may state as `# mdriver-trace 1`.
inline constexpr std::uint64_t trace_format_version = 1;

/// The numbers that start a trace. Of four, the second and third are always the ids and the requests.
enum class HeaderStyle : std::uint8_t {
    heap_first,      ///< suggested heap, ids, requests, weight (ignored)
    weight_and_flag, ///< weight, ids, requests, a flag to skip the overlap check (ignored)
    weight_and_peak, ///< weight, ids, requests, peak payload
    two_numbers,     ///< ids, requests
};

} // namespace mdriver
