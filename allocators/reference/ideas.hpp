#pragma once

#include <array>
#include <cstdint>

namespace allocators::reference {

/// What the reference allocator does beyond the textbook. One at a time can be switched off, to see what it
/// gains.
enum class Idea : std::uint8_t {
    nothing,
    runs,
    patience,
    run_growth,
    hole_filling,
    shortfall,
    in_place,
    sliding,
    fine_bins,
    quick_lists
};

struct IdeaName {
    const char* name;
    const char* summary;
};

inline constexpr std::array<IdeaName, 10> idea_names{{
    {"nothing", "keep every idea"},
    {"runs", "small blocks of one size side by side, without headers"},
    {"patience", "a size gets runs only once it is common"},
    {"run-growth", "runs grow with the demand for their size"},
    {"hole-filling", "a small block takes a hole too small for a run"},
    {"shortfall", "the heap grows by just what is lacking"},
    {"in-place", "realloc grows into a neighbour or the heap's end"},
    {"sliding", "a block that grows at the heap's end first slides into the hole below it"},
    {"fine-bins", "a large heap with many holes has a bin for nearly every size"},
    {"quick-lists", "a freed slot waits in a list, and goes back to its run only before the heap grows"},
}};

} // namespace allocators::reference
