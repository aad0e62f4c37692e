#pragma once

#include "mdriver/toolchain/build.hpp"
#include "mdriver/toolchain/elf_file.hpp"
#include "mdriver/toolchain/workbench.hpp"

namespace mdriver {

/// C files, compiled. The object at position N is the workbench's `N.o`.
struct Objects : ToolResult {
    std::vector<ElfFile> files;
    Paths sources; ///< One for each object.
    Paths inputs;  ///< The sources and headers that were read, apart from the system's.
};

/// `objects` with one more, or with the failure.
Objects compile_onto(Objects objects, const fs::path& source, const Strings& flags,
                     const BuildOptions& options, const Workbench& bench);

} // namespace mdriver
