#pragma once

#include "mdriver/build/build.hpp"
#include "mdriver/heapcheck/heap_text.hpp"

namespace mdriver {

/// Names a build's variables, as in "rover" or "lists + 24 bytes".
GlobalNamer namer_of(const Build& build);

} // namespace mdriver
