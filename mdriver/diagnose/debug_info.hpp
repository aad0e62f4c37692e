#pragma once

#include "mdriver/judge/finding.hpp"
#include "mdriver/support/files.hpp"

#include <span>

namespace mdriver {

/// A line of the allocator's source.
struct Frame {
    SourceLocation at;
    int function_line = 0; ///< Where its function starts.
};

/// Innermost first.
using Backtrace = std::vector<Frame>;

/// The allocator's own frames, inlined ones too, for each list of addresses.
std::vector<Backtrace> symbolize(const fs::path& program, std::span<const Frames> stacks);

/// Where a global or static variable is defined.
std::optional<SourceLocation> find_variable(const fs::path& program, const std::string& name);

} // namespace mdriver
