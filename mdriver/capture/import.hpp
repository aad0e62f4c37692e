#pragma once

#include "mdriver/capture/heap_log.hpp"
#include "mdriver/support/files.hpp"

namespace mdriver {

/// Reads another tool's log, which may be compressed. `format` is "mtrace", "valgrind", "heaptrack" or
/// "script", or empty to tell from the contents. Throws InputError with the file, line and cause.
Capture import_log(const fs::path& path, const std::string& format, const CaptureOptions& options);

} // namespace mdriver
