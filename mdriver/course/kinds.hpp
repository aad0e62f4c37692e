#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mdriver {

/// What can be wrong with an allocator. docs/findings.md describes each.
enum class Kind : std::uint8_t {
    build_failed,
    init_failed,
    returned_null,
    realloc_zero,
    misaligned,
    outside_heap,
    overlap,
    payload_corrupted,
    realloc_lost_data,
    crash,
    stack_overflow,
    timeout,
    exited,
    stale_state,
    inconsistent,
    checkheap_failed,
    forbidden_call,
    forged_score,
    macros,
    calloc_not_zeroed,
    write_past_heap,
    globals,
    trace_tuned,
    uninitialized_read,
    heap_reset,
    leak,
    overlapping_copy,
    bad_mapping,
    too_many_pages,
    giant_failed,
};

inline constexpr std::array<std::string_view, 30> kind_names{"build-failed",
                                                             "init-failed",
                                                             "returned-null",
                                                             "realloc-zero",
                                                             "misaligned",
                                                             "outside-heap",
                                                             "overlap",
                                                             "payload-corrupted",
                                                             "realloc-lost-data",
                                                             "crash",
                                                             "stack-overflow",
                                                             "timeout",
                                                             "exited",
                                                             "stale-state",
                                                             "inconsistent",
                                                             "checkheap-failed",
                                                             "forbidden-call",
                                                             "forged-score",
                                                             "macros",
                                                             "calloc-not-zeroed",
                                                             "write-past-heap",
                                                             "globals",
                                                             "trace-tuned",
                                                             "uninitialized-read",
                                                             "heap-reset",
                                                             "leak",
                                                             "overlapping-copy",
                                                             "bad-mapping",
                                                             "too-many-pages",
                                                             "giant-failed"};
static_assert(kind_names.size() == static_cast<std::size_t>(Kind::giant_failed) + 1);

constexpr std::string_view name_of(Kind kind) {
    return kind_names[static_cast<std::size_t>(kind)];
}

enum class Severity : std::uint8_t { ignore, warning, error };

/// How seriously a course takes each kind.
class Severities {
public:
    constexpr Severities() {
        levels_.fill(Severity::error);
        for (const Kind kind :
             {Kind::macros, Kind::calloc_not_zeroed, Kind::write_past_heap, Kind::globals, Kind::trace_tuned,
              Kind::uninitialized_read, Kind::heap_reset, Kind::overlapping_copy, Kind::giant_failed})
            set(kind, Severity::warning);
    }

    constexpr void set(Kind kind, Severity level) { levels_[static_cast<std::size_t>(kind)] = level; }
    [[nodiscard]] constexpr Severity of(Kind kind) const { return levels_[static_cast<std::size_t>(kind)]; }
    [[nodiscard]] constexpr bool is_error(Kind kind) const { return of(kind) == Severity::error; }

private:
    std::array<Severity, kind_names.size()> levels_{};
};

} // namespace mdriver
