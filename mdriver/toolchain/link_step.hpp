#pragma once

#include "mdriver/toolchain/compile_step.hpp"

namespace mdriver {

/// Isolates the objects' names, and links them into the workbench's `runner`.
ToolResult link_runner(const Objects& objects, const Interface& interface, const BuildOptions& options,
                       const Workbench& bench);

} // namespace mdriver
