#pragma once

// A student's heap in words and small drawings. Blocks are named by their offsets, as `blocks` prints them.

#include "mdriver/analysis/layout/heap_watch.hpp"
#include "mdriver/toolchain/build.hpp"

namespace mdriver {

class HeapText {
public:
    /// `build` gives the names of the globals, and must outlive it.
    HeapText(const HeapWatch& watch, const Build& build)
        : watch_(watch), heap_(watch.heap()), build_(build) {}

    /// What the request did, as in "left a footer that differs from its header".
    [[nodiscard]] std::string tell(const Breach& breach) const;

    /// The blocks concerned, before the request and after it.
    [[nodiscard]] Strings draw(const Breach& breach, const Blocks& before) const;

    /// "the footer of the block at 4108", "`rover`", "offset 12 of the heap".
    [[nodiscard]] std::string word(std::uint64_t address) const;

    /// "the block at 4108".
    [[nodiscard]] std::string block(std::uint64_t payload) const;

    /// A line for each block, then one for each free list.
    [[nodiscard]] std::string table() const;

private:
    [[nodiscard]] std::int64_t offset_of(std::uint64_t payload) const;
    [[nodiscard]] std::string tag(std::uint64_t address) const;
    [[nodiscard]] std::string live_block(std::uint64_t payload) const;
    [[nodiscard]] std::string fate_of(std::uint64_t payload) const;
    [[nodiscard]] std::string row(const Blocks& blocks, std::uint64_t from, std::uint64_t to) const;
    [[nodiscard]] std::string lists() const;

    const HeapWatch& watch_;
    const HeapState& heap_;
    const Build& build_;
};

} // namespace mdriver
