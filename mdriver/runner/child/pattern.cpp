#include "mdriver/runner/child/pattern.hpp"

#include <cstring>

namespace mdriver::child {
namespace {

using TwoWords = std::uint64_t __attribute__((vector_size(16)));
using FourWords = std::uint64_t __attribute__((vector_size(32)));
using EightWords = std::uint64_t __attribute__((vector_size(64)));

/// Writes or compares `count` words from `first`, a vector at a time. Returns whether all were equal.
template <bool writing, class Vector>
[[gnu::always_inline]] inline bool sweep(std::byte* words, std::size_t count, std::uint64_t first,
                                         std::uint64_t step) {
    constexpr std::size_t lanes = sizeof(Vector) / 8;
    std::uint64_t difference = 0;
    std::size_t done = 0;
    if (count >= 2 * lanes) {
        // Two vectors, so that neither waits for the other's addition.
        Vector low{};
        for (std::size_t lane = 0; lane < lanes; ++lane)
            low[lane] = first + lane * step;
        Vector high = low + lanes * step;
        Vector differences{};
        for (; done + 2 * lanes <= count;
             done += 2 * lanes, low += 2 * lanes * step, high += 2 * lanes * step) {
            std::byte* at = words + done * 8;
            if constexpr (writing) {
                std::memcpy(at, &low, sizeof low);
                std::memcpy(at + sizeof low, &high, sizeof high);
            } else {
                Vector found_low;
                Vector found_high;
                std::memcpy(&found_low, at, sizeof low);
                std::memcpy(&found_high, at + sizeof low, sizeof high);
                differences |= (found_low ^ low) | (found_high ^ high);
            }
        }
        for (std::size_t lane = 0; lane < lanes; ++lane)
            difference |= differences[lane];
    }
    for (std::uint64_t word = first + done * step; done < count; ++done, word += step) {
        std::uint64_t found = word;
        if constexpr (writing)
            std::memcpy(words + done * 8, &word, 8);
        else
            std::memcpy(&found, words + done * 8, 8);
        difference |= found ^ word;
    }
    return difference == 0;
}

#ifdef __x86_64__
template <bool writing>
[[gnu::target("avx512f")]] bool sweep_avx512(std::byte* words, std::size_t count, std::uint64_t first,
                                             std::uint64_t step) {
    return sweep<writing, EightWords>(words, count, first, step);
}

template <bool writing>
[[gnu::target("avx2")]] bool sweep_avx2(std::byte* words, std::size_t count, std::uint64_t first,
                                        std::uint64_t step) {
    return sweep<writing, FourWords>(words, count, first, step);
}
#endif

/// Sweeps the whole words between two offsets that are multiples of 8.
template <bool writing>
bool sweep_words(const Pattern& pattern, std::byte* payload, std::size_t from, std::size_t to) {
    const std::uint64_t first = pattern.first + from / 8 * pattern.step;
    const std::size_t count = (to - from) / 8;
#ifdef __x86_64__
    if (count >= 64 && __builtin_cpu_supports("avx512f"))
        return sweep_avx512<writing>(payload + from, count, first, pattern.step);
    if (count >= 16 && __builtin_cpu_supports("avx2"))
        return sweep_avx2<writing>(payload + from, count, first, pattern.step);
#endif
    return sweep<writing, TwoWords>(payload + from, count, first, pattern.step);
}

} // namespace

void Pattern::write(std::byte* payload, std::size_t from, std::size_t to) const {
    for (; from < to && from % 8 != 0; ++from)
        payload[from] = at(from);
    for (; from < to && to % 8 != 0; --to)
        payload[to - 1] = at(to - 1);
    if (from < to)
        sweep_words<true>(*this, payload, from, to);
}

std::size_t Pattern::first_difference(const std::byte* payload, std::size_t from, std::size_t to) const {
    for (; from < to && from % 8 != 0; ++from)
        if (payload[from] != at(from))
            return from;
    const std::size_t whole = to / 8 * 8;
    if (from < whole && sweep_words<false>(*this, const_cast<std::byte*>(payload), from, whole))
        from = whole;
    for (; from < to; ++from)
        if (payload[from] != at(from))
            return from;
    return to;
}

} // namespace mdriver::child
