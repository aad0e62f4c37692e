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

/// Innermost first.
using Backtrace = std::vector<SourceLocation>;

} // namespace mdriver
