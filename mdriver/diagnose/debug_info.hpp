#pragma once

#include "mdriver/judge/finding.hpp"
#include "mdriver/runner/program.hpp"

#include <span>

namespace mdriver {

/// A line of the allocator's source.
struct Frame {
    SourceLocation at;
};

/// Innermost first.
using Backtrace = std::vector<Frame>;

/// The allocator's own frames, inlined ones too, for each list of addresses. They are empty where binutils'
/// addr2line is missing.
std::vector<Backtrace> symbolize(const Program& program, std::span<const Frames> stacks,
                                 const Limits& limits);

} // namespace mdriver
