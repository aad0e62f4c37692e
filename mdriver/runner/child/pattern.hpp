#pragma once

#include <cstddef>
#include <cstdint>

namespace mdriver::child {

/// A payload's contents: its 8-byte words are `first`, `first + step`, `first + 2 * step` and so on.
struct Pattern {
    std::uint64_t first;
    std::uint64_t step;

    [[nodiscard]] Pattern inverted() const { return {~first, 0 - step}; }

    [[nodiscard]] std::byte at(std::size_t offset) const {
        return static_cast<std::byte>((first + offset / 8 * step) >> (offset % 8 * 8));
    }

    /// Writes the payload's bytes from `from` up to `to`.
    void write(std::byte* payload, std::size_t from, std::size_t to) const;

    /// The offset of the first of those bytes that differs, or `to`.
    [[nodiscard]] std::size_t first_difference(const std::byte* payload, std::size_t from,
                                               std::size_t to) const;
};

} // namespace mdriver::child
