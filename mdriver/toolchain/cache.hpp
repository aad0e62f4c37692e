#pragma once

#include "mdriver/support/files.hpp"

namespace mdriver {

/// $MDRIVER_CACHE, else mdriver in the user's cache folder, else a folder that goes when the driver ends.
const fs::path& cache_folder();

/// Uses `folder` as the cache. It must come before any other use of the cache.
void use_cache_folder(const fs::path& folder);

/// Holds runner.o, and the folders of memlib/headers under `headers`.
const fs::path& toolkit_folder();

/// One of the embedded runners, "timed", "counted", "metered" or "peer", as a file that can be run.
/// Empty if this kind of processor has none.
fs::path built_in_runner(std::string_view name);

/// Marks an entry of the cache as in use.
void touch(const fs::path& entry);

/// Removes the entries of `folder` beyond the `kept` most recently used.
void prune(const fs::path& folder, std::size_t kept);

} // namespace mdriver
