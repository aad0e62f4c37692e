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

/// The same, for a file's bytes.
Trace parse_trace(std::string_view bytes, const std::string& path, HeaderStyle style);

} // namespace mdriver
