#pragma once

#include "mdriver/support/files.hpp"

namespace mdriver {

bool has_landlock();

/// Rules under which only the system's programs, libraries and headers and these paths exist. Nothing where
/// the kernel has no Landlock. Throws MachineError.
Descriptor landlock_ruleset(const std::vector<fs::path>& readable, const fs::path& writable);

bool enter_landlock(const Descriptor& ruleset);

} // namespace mdriver
