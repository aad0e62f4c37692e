#pragma once

#include <cstdint>

namespace mdriver {

/// SplitMix64's finalizer: every bit of the result depends on every bit of `value`.
constexpr std::uint64_t scramble(std::uint64_t value) {
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
    value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
    return value ^ (value >> 31);
}

/// Seeded numbers that are the same with every compiler, which <random>'s distributions are not.
/// Draw at most once in an expression: the order in which arguments are evaluated varies too.
class Random {
public:
    explicit constexpr Random(std::uint64_t seed) : state_(seed) {}

    constexpr std::uint64_t next() { return scramble(state_ += 0x9E3779B97F4A7C15); }

    /// From 0 up to but not including `bound`.
    constexpr std::uint64_t below(std::uint64_t bound) {
        return static_cast<std::uint64_t>((static_cast<__uint128_t>(next()) * bound) >> 64);
    }

    /// From `low` to `high`, both included.
    constexpr std::uint64_t between(std::uint64_t low, std::uint64_t high) {
        return low + below(high - low + 1);
    }

    constexpr bool percent(unsigned chance) { return below(100) < chance; }

    /// From `low` (at least 1) to `high`, each doubling about as likely as the next, so mostly small.
    constexpr std::uint64_t skewed(std::uint64_t low, std::uint64_t high) {
        std::uint64_t doublings = 0;
        while ((low << (doublings + 1)) < high)
            ++doublings;
        const std::uint64_t from = low << below(doublings + 1);
        return between(from, from * 2 < high ? from * 2 : high);
    }

private:
    std::uint64_t state_;
};

} // namespace mdriver
