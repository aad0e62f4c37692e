#pragma once

#include "mdriver/toolchain/compile_step.hpp"

namespace mdriver {

/// Compiles and links an allocator whose files hold `text`, with `flags` from `compile_options`.
///
/// It leaves on the workbench the program, `runner`, and the objects as compiled, `0.o`, `1.o` and so on.
Objects make_runner(const Sources& sources, const CSource& text, const Interface& interface, Strings flags,
                    const BuildOptions& options, const Workbench& bench);

} // namespace mdriver
