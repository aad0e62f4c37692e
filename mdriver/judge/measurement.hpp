#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/judge/account.hpp"
#include "mdriver/trace/trace.hpp"

#include <memory>

namespace mdriver {

/// A figure that may not have been measured.
using Figure = std::optional<double>;

/// Where the final heap went, and the work that the allocator did.
struct Reasons {
    std::uint64_t growths = 0;         ///< Requests that grew the heap.
    std::uint64_t needless_growth = 0; ///< `Account::avoidable_growth`.
    std::uint64_t realloc_moves = 0;
    std::uint64_t bytes_moved = 0;

    /// Only a built-in allocator can tell these.
    struct Inside {
        std::uint64_t tags = 0;
        std::uint64_t padding = 0;
        std::uint64_t free = 0;
        allocators::tally::Counts counts;
    };
    std::optional<Inside> inside;
};

/// The most requests of a trace that a page draws.
inline constexpr std::size_t most_drawn_requests = 2'000'000;

/// What happened to the heap, up to any failure.
struct History {
    std::uint64_t heap_base = 0;
    std::uint64_t initial_heap_size = 0;
    std::vector<LogEntry> log;
    std::vector<allocators::tally::ListChange>
        changes;              ///< See `request_done`. Empty if the layout is unknown.
    bool is_surveyed = false; ///< The changes are a student's; see `some_list`.
    /// The requests that grew the heap although its free bytes could have served, and by how much.
    std::vector<std::pair<RequestIndex, std::uint64_t>> needless_growths;
};

/// What is known of an allocator on one trace. Hiding the trace hides all of this.
struct TraceMeasurement {
    std::string name;
    std::string path;
    Weight weight = Weight::both;
    std::uint64_t stated_weight = 1;
    std::uint64_t ops = 0;
    std::uint64_t peak_payload = 0;
    bool valid = false;
    std::optional<std::uint64_t> heap_size;
    Figure plain_util;        ///< Peak over heap. A course may score by another measure.
    Figure twin_util;         ///< On the best of its twins, if the allocator is tuned to it.
    double twin_slowdown = 1; ///< How many times as long it takes on that twin.
    Figure secs;
    Figure typical_secs, baseline_secs; ///< Of a usual pass, and of the baseline allocator's beside it.
    Figure libc_secs;                   ///< Where the course's score needs it.
    Figure clock_secs;                  ///< What a counted pass really took, with the meter's own work.
    double instant_util = 0, instructions = 0; ///< For a course's formulas.

    std::string output; ///< What the allocator printed.
    Strings notes;
    std::optional<Reasons> reasons;
    std::optional<Account> account;
    std::shared_ptr<const History> history;

    [[nodiscard]] Figure kops() const {
        return secs ? Figure(static_cast<double>(ops) / *secs / 1000) : std::nullopt;
    }
};

/// All that running an allocator showed. Nothing in it depends on how the course gives points.
struct Measurement {
    std::string allocator;
    std::string edition;
    int bits = 64;
    bool built = true;
    bool timed = true;
    bool counted = false; ///< Its times come from counted work.
    int count_model = 1;
    bool is_emulated = false; ///< It ran on a giant heap, where nothing is timed.
    memlib::GrowthCost charged = memlib::GrowthCost::none; ///< What its times include.
    Figure spread; ///< How far its speed beside the baseline varies between runs, as a fraction.

    std::vector<TraceMeasurement> traces;
    Findings findings;
    std::optional<Finding> at_other_width; ///< Why it does not run at the width that was tried first.
    Strings notes;                         ///< These name no trace.
    Strings team;
    std::string compiler; ///< Its name and version.
    std::string compiler_output;
    std::uint64_t global_bytes = 0;
    std::vector<HotLine> hot_lines; ///< Largest first.
    std::string old_audit;          ///< What an older release stored in place of an `uncounted-work` finding.
    Figure first_tuned_gain;        ///< The first release stored this in place of each `twin_util`.

    [[nodiscard]] bool valid() const { return built && errors() == 0 && valid_traces() == traces.size(); }
    [[nodiscard]] std::size_t valid_traces() const;
    [[nodiscard]] std::size_t errors() const;
    [[nodiscard]] std::string output() const;
};

} // namespace mdriver
