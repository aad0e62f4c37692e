#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

namespace mdriver {

/// The words of a Makefile's compile command that shape the allocator's code and that any compiler takes.
/// Relative include folders are made to start from `folder`.
Strings portable_flags(const Strings& command, const fs::path& folder);

/// The pointer width that a compile command asks for.
int width_of(const Strings& command);

} // namespace mdriver
