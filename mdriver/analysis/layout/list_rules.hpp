#pragma once

#include "mdriver/analysis/layout/tag_rules.hpp"

#include <set>
#include <unordered_map>

namespace mdriver {

/// Checks the links around what a request changed. The rules are local, so they suit lists, rings and trees.
class ListRules {
public:
    explicit ListRules(const HeapState& heap) : heap_(heap), links_(heap.format.links) {}

    /// Before the shadow takes in a store, and after.
    void before_store(std::uint64_t word);
    void after_store(std::uint64_t word);

    void check(const Retiling& change, Breaches& breaches);

    /// The block that a word outside all blocks names, or 0.
    [[nodiscard]] std::uint64_t anchor_target(std::uint64_t word) const;

    /// The block that a link of `block` names, or 0.
    [[nodiscard]] std::uint64_t link_target(std::uint64_t block, int slot) const;

    /// Whether a free block is large enough to hold the links.
    [[nodiscard]] bool has_links(std::uint64_t block) const;

    /// The words outside all blocks that have been the only way to a free block.
    [[nodiscard]] const std::set<std::uint64_t>& heads() const { return heads_; }

private:
    /// A word that leads to a block: a link of `owner`, or an anchor if that is 0.
    struct Pointer {
        std::uint64_t word;
        std::uint64_t owner;
        int slot;
    };

    [[nodiscard]] std::vector<std::uint64_t> possible_targets(std::uint64_t word) const;
    [[nodiscard]] bool is_among_blocks(std::uint64_t address) const;
    [[nodiscard]] bool is_followed(const Pointer& pointer) const;
    std::vector<Pointer> pointers_to(std::uint64_t block);
    void check_ways_in(std::uint64_t block, const Retiling& change, Breaches& breaches);
    void check_ways_out(std::uint64_t block, Breaches& breaches) const;
    void check_answer(std::uint64_t block, std::uint64_t next, Breaches& breaches) const;

    const HeapState& heap_;
    const LinkFormat& links_;
    std::unordered_map<std::uint64_t, std::set<std::uint64_t>> once_aimed_at_; ///< Words, by their target.
    std::set<std::uint64_t> to_check_;
    std::set<std::uint64_t> heads_;
};

} // namespace mdriver
