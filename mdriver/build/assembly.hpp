#pragma once

// Reads the x86-64 assembly that GCC and Clang write, for the passes that rewrite it.

#include "mdriver/support/text.hpp"

namespace mdriver {

struct AssemblyItem {
    enum class Is : std::uint8_t { label, directive, instruction };

    Is is = Is::directive;
    std::string name; ///< The label, or the first word.
    std::string text; ///< All of it. A prefix such as `rep` on a line of its own belongs to what follows.
};

/// Without comments.
std::vector<AssemblyItem> read_assembly(std::string_view assembly);

} // namespace mdriver
