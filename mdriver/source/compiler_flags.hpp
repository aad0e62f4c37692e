#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

namespace mdriver {

/// The words of a Makefile's compile command that shape the allocator's code and that any compiler takes.
/// Relative include folders are made to start from `folder`.
Strings portable_flags(const Strings& command, const fs::path& folder);

/// The command's options about warnings, if it makes any of them errors.
Strings fatal_warning_flags(const Strings& command);

/// "gcc", "clang" or "cc" for a compiler's name or path, such as /opt/bin/clang-7. Empty for anything else.
std::string compiler_family(const std::string& program);

/// The pointer width that a compile command asks for.
int width_of(const Strings& command);

/// Whether the flag changes the compiler's output in a way that the driver cannot link, rewrite or score.
bool cannot_be_honoured(std::string_view flag);

} // namespace mdriver
