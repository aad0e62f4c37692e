#pragma once

#include "mdriver/analysis/layout/heap_text.hpp"
#include "mdriver/toolchain/build.hpp"

namespace mdriver {

/// Names a build's variables, as in "rover" or "lists + 24 bytes".
GlobalNamer namer_of(const Build& build);

} // namespace mdriver
