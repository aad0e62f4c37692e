#pragma once

#include "mdriver/analysis/layout/shadow.hpp"

namespace mdriver {

/// How free blocks lead to each other.
struct LinkFormat {
    std::vector<int> slots;            ///< From the payload's start. Empty if no links were found.
    std::optional<int> next, previous; ///< Of the slots, where they make a list.
    unsigned width = 0;

    // The target's payload is at value * scale + bias, plus the block's own address if they are relative.
    std::uint64_t scale = 1;
    std::uint64_t bias = 0;
    bool is_relative = false;

    [[nodiscard]] std::uint64_t target(std::uint64_t value, std::uint64_t block) const {
        if (is_relative && width == 4)
            value = static_cast<std::uint64_t>(static_cast<std::int32_t>(value));
        return value == 0 ? 0 : value * scale + bias + (is_relative ? block : 0);
    }

    [[nodiscard]] bool are_pointers() const { return scale == 1 && !is_relative && bias + 64 <= 128; }
};

/// A flag in a header.
struct TagBit {
    std::uint64_t mask = 0; ///< 0 if there is none.
    bool means_used = true;

    [[nodiscard]] bool says_used(std::uint64_t word) const { return ((word & mask) != 0) == means_used; }
    auto operator<=>(const TagBit&) const = default;
};

/// How a word holds a size.
struct SizeCode {
    unsigned shift = 3;
    std::uint64_t unit = 8;

    [[nodiscard]] std::uint64_t size_in(std::uint64_t word) const { return (word >> shift) * unit; }
};

/// Stands for a first block that was not found. The whole heap is then bookkeeping, which no rule checks.
inline constexpr std::uint64_t unknown_block = std::uint64_t{1} << 62;

/// Where an allocator keeps what. A block is named by its payload's address.
struct BlockFormat {
    unsigned width = 4;       ///< Of the word that holds the size.
    unsigned size_before = 4; ///< How far before the payload that is.
    unsigned used_before = 4;
    SizeCode code;
    std::uint64_t uncounted = 0; ///< The bytes of a block that its size leaves out.
    TagBit used{1};              ///< Where there is none, a block is free unless it is live.
    TagBit previous_used;
    unsigned footer_before = 8; ///< How far before the next block's payload a footer is.
    bool free_footers = false;
    bool used_footers = false;
    bool footers_say_used = true;
    bool has_epilogue = false;
    LinkFormat links;
    std::uint64_t first_block = unknown_block;
    bool is_guess = false; ///< The allocator failed early, so the textbook's layout fills the gaps.

    /// The bytes of a block that come before its payload.
    [[nodiscard]] std::uint64_t header_size() const {
        const int lowest_link = links.slots.empty() ? 0 : links.slots.front();
        return std::max({size_before, used_before, static_cast<unsigned>(std::max(-lowest_link, 0))});
    }

    /// From a block to the next one; 0 for an epilogue.
    [[nodiscard]] std::uint64_t span_in(std::uint64_t tag) const {
        const std::uint64_t size = code.size_in(tag);
        return size == 0 ? 0 : size + uncounted;
    }

    [[nodiscard]] bool has_footer(bool is_used, std::uint64_t span) const {
        const bool is_mini_block = previous_used.mask != 0 && span <= 2 * width;
        return (is_used ? used_footers : free_footers) && !is_mini_block;
    }

    /// Whether two tags agree on the size, and on the used bit if they hold it.
    [[nodiscard]] bool tags_agree(std::uint64_t one, std::uint64_t other) const {
        return span_in(one) == span_in(other) &&
               (!footers_say_used || used.says_used(one) == used.says_used(other));
    }
};

/// "a 4-byte header, ..." in words.
std::string describe(const BlockFormat& format);

} // namespace mdriver
