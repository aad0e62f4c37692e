#pragma once

#include "mdriver/analysis/layout/recording.hpp"

#include <map>

namespace mdriver {

/// The allocator's memory as its own stores left it, in words of 4 bytes.
class Shadow {
public:
    /// Takes in an action of any kind.
    void apply(const Recording& recording, ActionIndex at);

    /// The user has written there.
    void forget(std::uint64_t address, std::uint64_t size);

    /// Nothing unless the allocator wrote it.
    [[nodiscard]] std::optional<std::uint64_t> read(std::uint64_t address, unsigned width) const;

    /// The last action that wrote there, or `no_action`.
    [[nodiscard]] ActionIndex writer(std::uint64_t address) const;

    /// The written words in a range.
    [[nodiscard]] std::vector<std::uint64_t> words(std::uint64_t address, std::uint64_t size) const;

private:
    struct Cell {
        std::uint32_t value = 0;
        ActionIndex writer = no_action;
    };

    std::map<std::uint64_t, Cell> cells_;
};

} // namespace mdriver
