#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/trace/header.hpp"
#include "mdriver/trace/trace.hpp"

namespace mdriver {

inline constexpr std::uint64_t max_trace_bytes = 2 * GiB;
inline constexpr std::uint64_t max_trace_line = 64 * KiB;

/// Reads a trace with any edition's header, or none; `style` says whether the header's weight counts.
/// Throws InputError with the file, line and cause. docs/traces.md describes the format.
Trace read_trace(const fs::path& path, HeaderStyle style);

struct TraceProblems {
    Strings errors;
    Strings warnings;
};

/// Reads on after each bad line, up to 1000 of them.
TraceProblems find_trace_problems(const fs::path& path);

/// `read_trace`, for a file's bytes.
Trace parse_trace(std::string_view bytes, const std::string& path, HeaderStyle style);

} // namespace mdriver
