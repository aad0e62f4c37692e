#pragma once

#include "mdriver/analysis/layout/block_format.hpp"

#include <set>

namespace mdriver {

/// The ways in which a heap can be wrong. Where one request breaks several rules, the first here is told.
enum class Rule : std::uint8_t {
    wrote_outside,    ///< A store beyond the break, or before the heap.
    wrote_payload,    ///< A store into `block`, which is live.
    handed_out_twice, ///< `block` was returned while it was live.
    odd_growth,       ///< mem_sbrk gave `other` bytes at `block`, which the alignment does not divide.
    bad_size,         ///< The header of `block`, which `other` leads to, holds no size that fits.
    swallowed,        ///< `other`, which is live, now lies inside `block`.
    no_such_block,    ///< The returned `block` starts no block.
    too_small,
    live_but_free,
    footer_differs,
    no_epilogue,
    previous_bit, ///< The header of `block` is wrong about `other`.
    dangling,     ///< A link of `block`, or a head if that is 0, leads to `other`, which is no free block.
    unlisted,
    unset_link,
    links_differ, ///< `block` leads to `other`, which does not lead back.
    no_prologue,
    lost_cursor, ///< A global leads to `other`, where a block no longer starts.
    // These only waste room.
    leaked,
    unmerged,
    passed_over, ///< The heap grew although `block` was free and large enough.
    oversized,
};

using RuleSet = std::set<Rule>;

constexpr bool only_wastes(Rule rule) {
    return rule >= Rule::leaked;
}

/// A rule that a request broke.
struct Breach {
    Rule rule;
    std::uint64_t word = 0;    ///< The one that is wrong.
    std::uint64_t partner = 0; ///< Another that may be wrong in its place.
    std::uint64_t block = 0;
    std::uint64_t other = 0;
    /// Sound allocators leave such a word as it is, so it matters only if it is read.
    bool is_harmless_unread = false;
    RequestIndex request = no_request;

    /// Whether it does harm even if its word is never read. `habits` are rules that are broken by design.
    [[nodiscard]] bool is_harmful(const RuleSet& habits = {}) const {
        return !is_harmless_unread && !only_wastes(rule) && !habits.contains(rule);
    }
};

using Breaches = std::vector<Breach>;

struct Block {
    std::uint64_t span = 0;
    bool is_used = false;
    bool is_bookkeeping = false; ///< mm_init made it for itself.
};

/// By the address of the payload.
using Blocks = std::map<std::uint64_t, Block>;

/// The heap as the allocator's own tags describe it.
struct HeapState {
    const Recording& recording;
    const BlockFormat& format;
    Shadow shadow;
    Blocks blocks;
    std::map<std::uint64_t, RequestIndex> live; ///< By payload, the request that returned it.
    std::uint64_t end = 0;                      ///< The break.

    [[nodiscard]] std::uint64_t size() const { return end - recording.heap_base; }
    [[nodiscard]] std::optional<std::uint64_t> tag_at(std::uint64_t word) const {
        return shadow.read(word, format.width);
    }
    [[nodiscard]] std::uint64_t header_of(std::uint64_t block) const { return block - format.size_before; }
    [[nodiscard]] std::uint64_t footer_of(std::uint64_t block, std::uint64_t span) const {
        return block + span - format.footer_before;
    }
    [[nodiscard]] std::uint64_t size_asked(std::uint64_t block) const {
        return recording.request(live.at(block)).size;
    }

    [[nodiscard]] bool is_free_block(std::uint64_t block) const {
        const auto found = blocks.find(block);
        return found != blocks.end() && !found->second.is_used;
    }

    /// The block whose bytes, tags included, hold `address`; or 0.
    [[nodiscard]] std::uint64_t block_around(std::uint64_t address) const {
        auto found = blocks.upper_bound(address + format.header_size());
        return found != blocks.begin() &&
                       address + format.header_size() - (--found)->first < found->second.span
                   ? found->first
                   : 0;
    }

    /// The live payload that holds `address`, or 0.
    [[nodiscard]] std::uint64_t payload_around(std::uint64_t address) const {
        const auto after = live.upper_bound(address);
        const std::uint64_t block = after == live.begin() ? 0 : std::prev(after)->first;
        return block != 0 && address - block < size_asked(block) ? block : 0;
    }

    /// Whether it is in a global, a table or a prologue.
    [[nodiscard]] bool is_bookkeeping(std::uint64_t address) const {
        if (address < format.first_block - format.header_size())
            return address >= recording.heap_base || !is_near_heap(address);
        const std::uint64_t block = block_around(address);
        return block != 0 && blocks.at(block).is_bookkeeping;
    }

    [[nodiscard]] bool is_near_heap(std::uint64_t address) const {
        return address + 64 * MiB >= recording.heap_base;
    }
};

} // namespace mdriver
