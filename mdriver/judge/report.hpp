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

/// The values of a course's formulas.
using Results = std::vector<std::pair<std::string, double>>;

struct TraceReport {
    std::string name;
    std::string path;
    Weight weight = Weight::both;
    std::uint64_t ops = 0;
    std::uint64_t peak_payload = 0;
    bool valid = false;
    std::optional<std::uint64_t> heap_size;
    Figure util;
    Figure secs;
    Figure typical_secs, baseline_secs; ///< Of a usual pass, and of the baseline allocator's beside it.
    std::optional<Reasons> reasons;
    std::string output; ///< What the allocator printed.
    std::shared_ptr<const History> history;
    std::uint64_t stated_weight = 1;
    Figure libc_secs;  ///< Where the course's score needs it.
    Results results;   ///< From `score`.
    Figure plain_util; ///< Peak over heap, once `score` has put the course's own measure into `util`.
    Figure twin_util;  ///< On the best of its twins, if the allocator is tuned to it.
    std::optional<Account> account;
    double instant_util = 0, instructions = 0; ///< For a course's formulas.
    Figure clock_secs; ///< What a counted pass really took, with the meter's own work.

    [[nodiscard]] Figure kops() const {
        return secs ? Figure(static_cast<double>(ops) / *secs / 1000) : std::nullopt;
    }
};

struct Index {
    double util = 0;
    double throughput = 0;
    double total = 0;
};

/// The verdict on one allocator. Text, JSON, pages and gradebooks are all made from it.
struct Report {
    std::string allocator;
    std::string edition;
    int bits = 64;
    bool built = true;
    bool timed = true;
    bool counted = false; ///< Its times come from counted work.
    int count_model = 1;
    bool is_emulated = false; ///< It ran on a giant heap, where nothing is timed.
    bool is_estimate = false; ///< The course scores counted work, and these times are the clock's.
    std::vector<TraceReport> traces;
    Findings findings;
    Strings notes;
    Strings team;
    std::string compiler_output;
    std::uint64_t global_bytes = 0;
    memlib::GrowthCost charged = memlib::GrowthCost::none; ///< What its times include.
    std::optional<Finding> at_other_width; ///< Why it does not run at the width that was tried first.
    std::vector<HotLine> hot_lines;        ///< Largest first.

    // From `score`. The averages are over the valid traces that count.
    bool valid = false;
    Figure util;
    Figure kops;
    Figure relative;
    Figure spread; ///< How far `relative` varies between runs, as a fraction of it.
    Curve curve;   ///< The one that was used, with its reference speed filled in.
    Index index;
    Figure tuned_gain; ///< Points of the index that twins of the traces would not give.
    double penalty = 0;
    double points = 0;           ///< By the course's rubric.
    double points_in_doubt = 0;  ///< How far `spread` could move the index, up or down.
    bool gains_by_speed = false; ///< Twice the throughput would raise the index.
    bool has_speed_to_spare =
        false; ///< The score would be the same at two thirds of the throughput, or at twice.
    Figure libc_kops;
    Results results;
    Results scores; ///< Those of the results that are reported.
    std::string preset;
    std::string doubt;    ///< Why this may not be the score that the course's own driver gives.
    std::string withheld; ///< Why a person must look before this becomes a grade.
    std::string advice;   ///< For a student's feedback.

    [[nodiscard]] std::size_t valid_traces() const;
    [[nodiscard]] std::size_t errors() const;
    [[nodiscard]] std::string output() const;
};

} // namespace mdriver
