#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/analysis/layout/block_format.hpp"
#include "mdriver/analysis/losses/tiling.hpp"
#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Says where one allocator's heaps go. The arguments must outlive it.
class Accountant {
public:
    /// Learns the allocator's layout and habits from a trace of its own.
    Accountant(const BuiltAllocator& allocator, const Plan& plan);

    struct Result {
        History history;
        std::optional<Account> account; ///< Only if the trace passed.
    };

    /// From any thread.
    [[nodiscard]] Result examine(const Trace& trace, const TraceOutcome& outcome) const;

private:
    void learn_habits(const Plan& plan);

    const Build& build_;
    Plan plan_;
    std::optional<BlockFormat> format_;
    Reading by_tags_{.released = Use::free};
    Reading by_addresses_{.grown = Use::free, .released = Use::free, .merges = true};
    std::uint64_t most_tags_ = UINT64_MAX;
};

} // namespace mdriver
