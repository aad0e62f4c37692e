#pragma once

#include "mdriver/support/random.hpp"
#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// "24/40/56" for one of these, "8..512" for any between, and "8~4K" for any between but mostly small.
class Distribution {
public:
    /// Throws InputError.
    explicit Distribution(std::string_view text);
    std::uint64_t draw(Random& random) const;

private:
    enum class Shape : std::uint8_t { listed, even, skewed } shape_ = Shape::listed;
    std::vector<std::uint64_t> values_;
};

/// One kind of block in a mix, written as in "size=8~200,life=1~5000,grow=0..3,share=2".
struct BlockKind {
    /// Throws InputError.
    explicit BlockKind(std::string_view text);

    Distribution size{"8~256"};
    Distribution life{"1~2000"}; ///< In allocations.
    Distribution grow{"0"};      ///< How often it is reallocated, half as large again each time.
    std::uint64_t share = 1;
};

/// `blocks` blocks of the given kinds, spread evenly over the phases. In a "plateau" each lives its life; in
/// a "peak" half of them last to the phase's end, and in a "ramp" to the trace's. Throws InputError.
Trace mix_workload(std::uint64_t blocks, const std::vector<BlockKind>& kinds, const Strings& phases,
                   std::uint64_t seed);

/// The kinds of a named mix; none if there is no such mix.
Strings kinds_of_mix(std::string_view name);

} // namespace mdriver
