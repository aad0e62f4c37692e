#pragma once

#include "mdriver/judge/finding.hpp"

namespace mdriver {

/// Why a byte of the final heap is there, if not for the payload at its peak. docs/explain.md defines them.
enum class Cause : std::uint8_t {
    tags,
    padding,
    unused_growth,
    interleaving,
    realloc_copy,
    not_merged,
    not_reused,
    leak,
    placement,
};

inline constexpr std::array<std::string_view, 9> cause_names{"tags",         "padding",      "unused-growth",
                                                             "interleaving", "realloc-copy", "not-merged",
                                                             "not-reused",   "leak",         "placement"};

constexpr std::string_view name_of(Cause cause) {
    return cause_names[static_cast<std::size_t>(cause)];
}

/// What one cause did to one trace's heap.
struct Loss {
    Cause cause = Cause::tags;
    std::uint64_t bytes = 0;
    std::uint64_t saving = 0; ///< How many of them the change in `message` would save.
    RequestIndex request = 0; ///< Where it shows best.
    std::string message;
};

/// With the peak payload, the losses add up to the heap's size.
struct Account {
    std::vector<Loss> losses;       ///< In the order of `Cause`.
    std::uint64_t least_heap = 0;   ///< The payload with the padding that alignment forces on any allocator.
    bool is_from_addresses = false; ///< The allocator's own tags could not be read.

    [[nodiscard]] Loss& operator[](Cause cause) { return losses[static_cast<std::size_t>(cause)]; }
    [[nodiscard]] const Loss& operator[](Cause cause) const {
        return losses[static_cast<std::size_t>(cause)];
    }

    /// The heap that counts may be another pass's, if the allocator's heap differs between passes.
    void fit_to(std::uint64_t lost_bytes);

    /// What the heap grew by although its free bytes could have served.
    [[nodiscard]] std::uint64_t avoidable_growth() const {
        return (*this)[Cause::not_reused].saving + (*this)[Cause::not_merged].saving +
               (*this)[Cause::leak].saving;
    }
};

/// A loop, a copy, or the rest of a function.
struct HotLine {
    SourceLocation at;
    double share = 0;  ///< Of the allocator's work, with each trace weighted as the score weighs its time.
    std::string doing; ///< "its loop runs 1400 times for each malloc". May be empty.
    std::string idea;  ///< What kind of change helps. May be empty.
};

} // namespace mdriver
