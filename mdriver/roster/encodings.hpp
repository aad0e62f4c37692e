#pragma once

#include "mdriver/roster/entries.hpp"

namespace mdriver {

/// A zip file that was made on Windows does not say how its names are encoded. This turns the paths that are
/// not UTF-8 into that, by the code page under which most of them hold one of `names`. If none does, they
/// stay as they are.
void decode_paths(Entries& entries, const Strings& names);

} // namespace mdriver
