#pragma once

#include <string>
#include <vector>

namespace mdriver {

struct SourceLocation {
    std::string file;
    int line = 0;
    std::string function;

    auto operator<=>(const SourceLocation&) const = default;
};

/// A line of the allocator's source.
struct Frame {
    SourceLocation at;
};

/// Innermost first.
using Backtrace = std::vector<Frame>;

} // namespace mdriver
