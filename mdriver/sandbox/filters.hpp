#pragma once

// The system calls that children may make. Each filter is empty where the kernel has no seccomp.

#include "mdriver/sandbox/confinement.hpp"

namespace mdriver {

bool has_seccomp();

/// From before exec: no network, no signals to others, and no way out of the process group.
Filter launch_filter(bool may_start_processes);

/// What the runner installs before an allocator's first instruction: little but reading and writing the
/// descriptors that it has. A call that no honest code makes raises SIGSYS, and the others just fail.
Filter allocator_filter(bool may_map_memory, bool pays_for_growth);

std::string system_call_name(int number);

} // namespace mdriver
