#pragma once

#include "mdriver/analysis/losses/ledger.hpp"

namespace mdriver {

/// All that is known of one trace's heap.
struct Evidence {
    const Trace& trace;
    const History& history;
    const WholeBlocks& blocks;
    const Ledger& ledger;
    std::uint64_t alignment;
    const Program& program;

    /// "line 12, mm_malloc(24),".
    [[nodiscard]] std::string place(RequestIndex request) const;
    [[nodiscard]] std::uint64_t heap_size() const { return history.log.back().heap_size; }

    /// Of each request's block.
    template <class SizeOf>
    [[nodiscard]] std::vector<std::uint64_t> sizes(SizeOf size_of) const {
        std::vector<std::uint64_t> all(blocks.size());
        for (RequestIndex index = 0; index < all.size(); ++index)
            all[index] = blocks[index].size == 0 ? 0 : size_of(index);
        return all;
    }

    /// Less than this is not worth a closer look.
    [[nodiscard]] bool matters(std::uint64_t bytes) const { return bytes > heap_size() / 500; }
};

/// Tags and padding.
void explain_live_blocks(const Evidence& evidence, Account& account);

/// The other causes.
void explain_free_bytes(const Evidence& evidence, Account& account);

} // namespace mdriver
