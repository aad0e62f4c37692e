#pragma once

#include <cstddef>
#include <cstdint>

/// Counts an allocator's work. The allocators are compiled twice, and in the build that is timed
/// these calls are nothing.
namespace allocators::tally {

#ifdef ALLOCATORS_TALLY
inline constexpr bool enabled = true;
#else
inline constexpr bool enabled = false;
#endif

struct Counts {
    std::uint64_t searches = 0;
    std::uint64_t examined = 0; ///< Blocks looked at in searches.
    std::uint64_t splits = 0;
    std::uint64_t merges = 0;

    Counts& operator+=(const Counts& more) {
        searches += more.searches;
        examined += more.examined;
        splits += more.splits;
        merges += more.merges;
        return *this;
    }
};

inline constinit Counts counts;

inline void count(std::uint64_t Counts::*what) {
    if constexpr (enabled)
        ++(counts.*what);
}

/// A free block enters a list, or leaves it. Blocks are named by their first byte's offset in the heap.
struct ListChange {
    std::uint32_t offset;
    std::uint32_t size;  ///< 0 when it leaves.
    std::uint32_t list;  ///< 0 where there are no links.
    std::uint32_t after; ///< 0 at the front.
};

inline void (*on_list_change)(const ListChange&) = nullptr;

inline void note(const ListChange& change) {
    if constexpr (enabled)
        if (on_list_change != nullptr)
            on_list_change(change);
}

} // namespace allocators::tally
