#pragma once

#include "mdriver/support/files.hpp"

namespace mdriver {

/// The C compiler that builds allocators: $MDRIVER_CC, else gcc, cc or clang.
struct Compiler {
    fs::path path;
    fs::path objcopy;
    std::string identity; ///< Changes when the compiler does.
    bool is_clang = false;
    int major_version = 0;
    bool builds_x32 = false;

    /// Whether `bits` can be had from it as real 32-bit code.
    [[nodiscard]] bool is_narrow(int bits) const { return bits == 32 && builds_x32; }
};

/// Throws MachineError if there is none that works.
const Compiler& c_compiler();

} // namespace mdriver
