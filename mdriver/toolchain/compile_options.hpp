#pragma once

#include "mdriver/toolchain/build.hpp"
#include "mdriver/toolchain/compiler.hpp"

namespace mdriver {

/// The compiler's options for an allocator whose files hold `text`, apart from file names.
Strings compile_options(const Compiler& compiler, const Sources& sources, const CSource& text,
                        const Course& course, const BuildOptions& options);

} // namespace mdriver
