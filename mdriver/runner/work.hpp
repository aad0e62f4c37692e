#pragma once

#include <algorithm>
#include <cstdint>

namespace mdriver {

/// What a metered allocator did in one pass.
struct WorkDone {
    std::uint64_t instructions;
    std::uint64_t bytes;       ///< Copied, set or compared in bulk.
    std::uint64_t large_bytes; ///< Those of them that were in calls for more than `large_call`.
    std::uint64_t library;     ///< The usual length of the library functions that it called, in instructions.
    // By the model of a processor, in child/counters.cpp.
    std::uint64_t foreseen_misses;
    std::uint64_t other_misses;
    std::uint64_t mispredictions;
    /// Those of the instructions that were in mm_init, or in one entry point while another had called it.
    std::uint64_t aside;
};

inline constexpr std::uint64_t large_call = 16 << 10;
inline constexpr int bulk_call_length = 30; ///< The instructions of a call of memcpy, apart from its bytes.

/// Metered code reaches this through the register %gs. The runner maps it at a random address and forgets
/// that, so the allocator cannot find it. The driver reads it through a mapping of its own.
struct Counters {
    WorkDone work;
    std::uint64_t stray_jumps; ///< Indirect jumps and calls to a place that has no `jump_mark`.
    std::uint64_t access_hook, branch_hook, jump_hook; ///< What metered code calls.

    // The model of a processor.
    std::uint64_t heap_start, heap_limit;
    std::uint64_t last_miss, last_stride;
    std::uint16_t history;
    std::uint64_t cache[512];         ///< Direct-mapped. Lines count from 1, so that 0 is none.
    std::uint8_t confidence[1 << 14]; ///< From 0, surely not taken, to 3, surely taken.
};

/// An instruction that does nothing. It starts each place in metered code whose address is taken.
inline constexpr std::uint64_t jump_mark = 0x5A17'C0DE'0084'1F0F;

/// The charges of a released model are frozen, since grades rest on them.
inline constexpr int newest_count_model = 2;

constexpr bool models_the_processor(int count_model) {
    return count_model >= 2;
}

/// The time that the work takes on a nominal machine. docs/timing.md says how the charges were found.
constexpr double nominal_seconds(const WorkDone& work, std::uint64_t requests, int count_model) {
    const auto times = [](std::uint64_t count, double charge) { return static_cast<double>(count) * charge; };
    if (count_model == 1)
        return 0.25e-9 / 16 * (times(work.instructions, 16) + times(work.bytes, 1) + times(requests, 320));
    constexpr double picosecond = 1e-12;
    return picosecond *
           (times(work.instructions, 80) + times(work.library, 80) + times(work.bytes, 7) +
            times(work.large_bytes, 7) + times(work.foreseen_misses, 1100) + times(work.other_misses, 5000) +
            times(work.mispredictions, 5800) + times(requests, 400));
}

/// As Stanford's course counts them. The C library's part is an estimate.
constexpr double instructions_in_requests(const WorkDone& work) {
    constexpr double bytes_per_instruction = 9;
    return static_cast<double>(work.instructions - std::min(work.aside, work.instructions)) +
           static_cast<double>(work.library) / 2 + static_cast<double>(work.bytes) / bytes_per_instruction;
}

} // namespace mdriver
