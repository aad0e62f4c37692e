#pragma once

#include "mdriver/analysis/layout/film.hpp"

#include <map>

namespace mdriver {

/// The allocator's memory as its own stores left it, in words of 4 bytes.
class Shadow {
public:
    /// Takes in a shot of any kind.
    void apply(const Film& film, ShotIndex at);

    /// The user has written there.
    void forget(std::uint64_t address, std::uint64_t size);

    /// Nothing unless the allocator wrote it.
    [[nodiscard]] std::optional<std::uint64_t> read(std::uint64_t address, unsigned width) const;

    /// The last shot that wrote there, or `no_shot`.
    [[nodiscard]] ShotIndex writer(std::uint64_t address) const;

    /// The written words in a range.
    [[nodiscard]] std::vector<std::uint64_t> words(std::uint64_t address, std::uint64_t size) const;

private:
    struct Cell {
        std::uint32_t value = 0;
        ShotIndex writer = no_shot;
    };

    std::map<std::uint64_t, Cell> cells_;
};

} // namespace mdriver
