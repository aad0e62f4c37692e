#pragma once

#include "mdriver/support/files.hpp"

namespace mdriver {

/// Prints which protections are active. Throws MachineError if one is missing, unless `allow_weak`. Where
/// `owner_will_do`, the ownership of files stands in for Landlock.
void require_sandbox(bool allow_weak, bool owner_will_do = false);

} // namespace mdriver
