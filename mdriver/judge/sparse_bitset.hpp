#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace mdriver {

/// A set of numbers that finds the next one in a few steps. It is a tree of 64-way nodes, which exist only
/// where there are members, so a heap of a terabyte costs no more than its blocks do.
class SparseBitset {
public:
    /// Members are below `bound`.
    explicit SparseBitset(std::uint64_t bound);

    void insert(std::uint64_t number);

    void erase(std::uint64_t number);

    /// The least member that is `from` or more. `from` must be below the bound.
    [[nodiscard]] std::optional<std::uint64_t> next(std::uint64_t from) const {
        return next(0, top_shift_, from);
    }

private:
    /// A slot is the index of a child, or at the lowest level 64 members' bits.
    struct Node {
        std::uint64_t occupied = 0;
        std::array<std::uint64_t, 64> slots{};
    };

    bool erase(std::uint64_t node, unsigned shift, std::uint64_t number);
    [[nodiscard]] std::optional<std::uint64_t> next(std::uint64_t node, unsigned shift,
                                                    std::uint64_t from) const;

    std::vector<Node> nodes_;
    std::vector<std::uint64_t> spare_; ///< Nodes that have become empty.
    unsigned top_shift_;
};

} // namespace mdriver
