#pragma once

#include <algorithm>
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
    uncounted_work,
    unmeasured,
    data_outside_heap,
    constants,
};

/// What the rest of the driver needs to know about a kind. A kind may have several of these.
enum class Trait : std::uint16_t {
    warns = 1 << 0,               ///< It is only a warning, unless the course says otherwise.
    ends_pass = 1 << 1,           ///< The runner cannot go on after it.
    misplacement = 1 << 2,        ///< It is about the address that a request returned.
    changed_payload = 1 << 3,     ///< A byte of a payload is not what the driver put there.
    habit = 1 << 4,               ///< It shows on every trace, so it is explained only once.
    has_backtrace = 1 << 5,       ///< The code that was running when it happened is the code to show.
    starts_in_heap = 1 << 6,      ///< Its cause may be an earlier request that damaged the heap.
    may_need_zeros = 1 << 7,      ///< It may not happen on a heap that starts as zeros.
    may_follow_bad_read = 1 << 8, ///< Its cause may be a payload that was read as a tag.
    stock_may_miss = 1 << 9,      ///< The course's own driver may pass the same trace.
    needs_person = 1 << 10,       ///< As a warning, it puts the row of `grade` before a person.
    withholds = 1 << 11,          ///< As a warning, it also leaves the row without a score, in every course.

    failure = starts_in_heap | may_need_zeros | stock_may_miss,
    damage = failure | may_follow_bad_read,
};

constexpr Trait operator|(Trait left, Trait right) {
    return static_cast<Trait>(static_cast<int>(left) | static_cast<int>(right));
}

struct KindRow {
    Kind kind;
    std::string_view name;
    Trait traits{};
    std::string_view harm; ///< What follows "a real program", if the fault is sure to harm one.
};

inline constexpr auto kind_table = [] {
    using enum Trait;
    return std::to_array<KindRow>({
        {Kind::build_failed, "build-failed"},
        {Kind::init_failed, "init-failed", failure | ends_pass, "would be refused memory"},
        {Kind::returned_null, "returned-null", failure | misplacement | ends_pass, "would be refused memory"},
        {Kind::realloc_zero, "realloc-zero", failure | misplacement, "would crash"},
        {Kind::misaligned, "misaligned", damage | misplacement,
         "would get a block that it cannot safely use"},
        {Kind::outside_heap, "outside-heap", damage | misplacement,
         "would get a block that it cannot safely use"},
        {Kind::overlap, "overlap", damage | misplacement, "would get a block that it cannot safely use"},
        {Kind::payload_corrupted, "payload-corrupted", damage | changed_payload,
         "would find its data changed"},
        {Kind::realloc_lost_data, "realloc-lost-data", damage | changed_payload,
         "would lose data when it resizes a block"},
        {Kind::crash, "crash", damage | ends_pass | has_backtrace, "would crash"},
        {Kind::stack_overflow, "stack-overflow", damage | ends_pass | has_backtrace, "would crash"},
        {Kind::timeout, "timeout", damage, "would hang"},
        {Kind::exited, "exited", failure | ends_pass | has_backtrace},
        {Kind::stale_state, "stale-state", starts_in_heap | stock_may_miss},
        {Kind::inconsistent, "inconsistent", starts_in_heap | stock_may_miss},
        {Kind::checkheap_failed, "checkheap-failed", starts_in_heap | may_need_zeros},
        {Kind::forbidden_call, "forbidden-call", has_backtrace},
        {Kind::forged_score, "forged-score"},
        {Kind::macros, "macros", warns},
        {Kind::calloc_not_zeroed, "calloc-not-zeroed", warns},
        {Kind::write_past_heap, "write-past-heap", warns},
        {Kind::globals, "globals", warns},
        {Kind::trace_tuned, "trace-tuned", warns | needs_person},
        {Kind::uninitialized_read, "uninitialized-read", habit | warns},
        {Kind::heap_reset, "heap-reset", habit | has_backtrace | warns},
        {Kind::leak, "leak", may_need_zeros},
        {Kind::overlapping_copy, "overlapping-copy", habit | has_backtrace | warns},
        {Kind::bad_mapping, "bad-mapping", ends_pass | has_backtrace | stock_may_miss | may_follow_bad_read},
        {Kind::too_many_pages, "too-many-pages", ends_pass | has_backtrace},
        {Kind::giant_failed, "giant-failed", warns},
        {Kind::uncounted_work, "uncounted-work", warns | withholds},
        {Kind::unmeasured, "unmeasured", warns | withholds},
        {Kind::data_outside_heap, "data-outside-heap", warns | needs_person},
        {Kind::constants, "constants", warns},
    });
}();

/// In the order of `Kind`.
inline constexpr auto kind_names = [] {
    std::array<std::string_view, kind_table.size()> names;
    for (const KindRow& row : kind_table)
        names[static_cast<std::size_t>(row.kind)] = row.name;
    return names;
}();

constexpr const KindRow& row_of(Kind kind) {
    return *std::find_if(kind_table.begin(), kind_table.end(),
                         [&](const KindRow& row) { return row.kind == kind; });
}

constexpr std::string_view name_of(Kind kind) {
    return row_of(kind).name;
}

constexpr bool has_trait(Kind kind, Trait trait) {
    return (row_of(kind).traits | trait) == row_of(kind).traits;
}

enum class Severity : std::uint8_t { ignore, warning, error };

/// How seriously a course takes each kind.
class Severities {
public:
    constexpr Severities() {
        for (const KindRow& row : kind_table)
            set(row.kind, has_trait(row.kind, Trait::warns) ? Severity::warning : Severity::error);
    }

    constexpr Severity& operator[](Kind kind) { return levels_[static_cast<std::size_t>(kind)]; }
    constexpr void set(Kind kind, Severity level) { (*this)[kind] = level; }
    [[nodiscard]] constexpr Severity of(Kind kind) const { return levels_[static_cast<std::size_t>(kind)]; }
    [[nodiscard]] constexpr bool is_error(Kind kind) const { return of(kind) == Severity::error; }

private:
    std::array<Severity, kind_names.size()> levels_{};
};

} // namespace mdriver
