#pragma once

#include "mdriver/course/fill.hpp"
#include "mdriver/course/kinds.hpp"
#include "mdriver/course/scoring.hpp"
#include "mdriver/course/setting.hpp"
#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/trace/header.hpp"
#include "memlib/heap.hpp"

#include "mdriver/course/calling.hpp"
#include "mdriver/support/stopwatch.hpp"
#include <cmath>
#include <map>

namespace mdriver {

/// The version of the course file's format, which the file states as `format = 1`.
inline constexpr std::int64_t course_format_version = 1;
inline constexpr std::string_view course_file_name = "mdriver.toml";

/// Who is told where the points went.
enum class Advising : std::uint8_t { off, on, feedback };

struct Rules {
    bool realloc_zero_returns_null = false;
    std::uint64_t globals_allowance = 4 * KiB;
    std::uint64_t constants_allowance = GiB;
    double globals_bytes_per_point = 0; ///< 0 for no penalty.
    double globals_most_points = 0;
    bool parameter_macros = true;
    bool suspects = true; ///< After a failure, its cause is looked for and told.
    Advising advice = Advising::on;
    Strings forbidden_calls;      ///< Beyond those that are always forbidden.
    Strings held_kinds;           ///< A warning of these kinds leaves a row without a score.
    double held_index = INFINITY; ///< So does an index above this.
};

struct Limits {
    double hang_seconds = 2;    ///< Of CPU time, with no request finishing.
    double blocked_seconds = 5; ///< Spent neither running nor ready to run, in one pass.
    double trace_seconds = 0;   ///< Of CPU time, for one pass; 0 for no limit.
    double build_seconds = 60;
    std::uint64_t memory = 1 * GiB; ///< Beyond the heap, in `grade`.
    std::uint64_t output = 64 * KiB;
    double submission_seconds = 900; ///< Of wall time, in `grade`.
};

struct TraceList {
    HeaderStyle header = HeaderStyle::heap_first;
    std::string folder;   ///< As written; empty for the bundled traces.
    std::string suite;    ///< The bundled suite of a course file that names no folder.
    std::string stand_in; ///< The bundled suite where there is no course file, and its traces are not found.
    Strings unscored;     ///< Checked, but left out of utilization and throughput.
    Strings names;
    bool names_are_the_editions = true;
    std::string hidden_folder;
    Strings hidden_names;
};

/// The traces that need an emulated heap, and what a failure there costs.
struct Giants {
    Strings names;                   ///< In the folder of the course's traces, or bundled.
    double penalty = 30;             ///< Off the index.
    std::uint64_t memory = 88 * MiB; ///< For the pages that are touched in one replay.
};

/// Traces of the same shape as the course's, with other sizes.
struct Twins {
    bool scored = false; ///< They stand in for the course's traces in `grade`.
    std::string seed;
};

/// Which of a student's attempts counts. Left unstated it is the last, but a person is told of a better one.
enum class AttemptRule : std::uint8_t { last, best, unstated };

/// What late work costs in `grade`.
struct LatePolicy {
    std::string due; ///< As `parse_time` reads it.
    std::string time_zone;
    double percent_per_day = 0; ///< Of the points that were earned.
    double points_per_day = 0;
    double grace_minutes = 0;
    double most_percent = 100;
    AttemptRule attempt = AttemptRule::unstated;

    [[nodiscard]] bool costs() const {
        return (percent_per_day > 0 || points_per_day > 0) && most_percent > 0;
    }
};

/// An edition's output, as fmt templates. editions/2002.toml lists the fields.
struct Layout {
    bool table_by_default = true;
    bool errors_name_the_file = true;
    std::string marks; ///< One character for each weight.
    std::string header, row, invalid_row, total, invalid_total;
    std::string targets, libc, averages, score, script;
    std::string checkpoint_score; ///< Under -C, if it is not `score`.
    std::string invalid_score;    ///< After errors.
};

/// What tells this edition from the others: runs of C tokens, and names in config.h.
struct Markers {
    Strings proof;
    Strings config;
    Strings hints;
    Strings marks;                               ///< Of a preset; presets/README.md describes these two.
    std::map<std::string, std::string> literals; ///< By the name of the constant.
};

/// What the course calls the allocator's functions, and what it expects of them.
struct Interface {
    /// By role: "init", "malloc", "free", "realloc", "calloc", "checkheap" or "exit". The usual name is `mm_`
    /// and the role.
    std::map<std::string, std::string> entry_points;
    std::map<std::string, std::string> memlib; ///< Our name for each of the course's own.
    Calling calling;
    std::string helpers; ///< C functions that the course's memlib adds.

    [[nodiscard]] std::string name_of(const std::string& role) const {
        return entry_points.contains(role) ? entry_points.at(role) : "mm_" + role;
    }
    [[nodiscard]] std::string memlib_name(const std::string& called) const {
        return memlib.contains(called) ? memlib.at(called) : called;
    }
};

/// What the course's own driver does with memory.
struct StockDriver {
    Fill contents = Fill::random;
    std::uint64_t fill_bytes = 0; ///< How much of a payload it fills; 0 for all.
    bool fills_both_ends = false;
    bool checks_on_free = false; ///< Otherwise it looks at a payload only after a realloc.
    int filled_passes = 1;
    std::uint8_t heap_byte = 0; ///< What a fresh heap holds.
    bool keeps_heap = true;     ///< Each trace finds what the one before it left there.
    memlib::GrowthCost sbrk_cost = memlib::GrowthCost::none;
};

/// An edition of the lab, with whatever a course has changed in it.
struct Course {
    std::string edition;
    std::string preset; ///< The known course that it is, if any.
    std::string title = "Malloc Lab";
    fs::path file;   ///< The course file, if there is one.
    fs::path folder; ///< What relative paths start from.

    int bits = 0; ///< 0 to let the Makefile or the allocator decide.
    int usual_bits = 64;
    Strings flags;
    bool flags_are_the_editions = true;
    std::string header_set;    ///< A folder of memlib/headers.
    std::string header_folder; ///< The course's own headers.
    std::string source_name = "mm.c";
    std::string source_folder;
    Strings support_files; ///< C files and headers that the course hands out, for a student who sends none.
    std::string compiler;  ///< Empty for the machine's usual one.
    bool has_team = false;
    Interface interface;

    std::uint32_t alignment = 8;
    memlib::Kind heap_kind = memlib::Kind::sbrk;
    std::uint64_t heap_limit = 20 * MiB;
    bool stock_fill = false;

    StockDriver stock;

    TraceList traces;
    Giants giants;
    Twins twins;
    Scoring scoring;
    Rubric rubric;
    LatePolicy late;
    Rules rules;
    Severities severities;
    Limits limits;
    Layout layout;
    Markers markers;

    Settings from_folder;        ///< What was read from a lab folder, as the keys of a course file.
    std::string doubt;           ///< Why its score may not be the one that the folder's driver gives.
    std::string why_not_counted; ///< Where the clock stands in for the counted work that the course scores.

    [[nodiscard]] bool is_emulated() const { return heap_kind == memlib::Kind::giant; }

    /// Makes this the course as it is scored at its checkpoint.
    void use_checkpoint() {
        scoring.is_checkpoint = true;
        if (scoring.has_checkpoint)
            scoring.curve = scoring.checkpoint;
    }

    /// The first release had no choice of these. What it wrote must keep its scores.
    void use_first_defaults() {
        scoring.count_model = 1;
        scoring.warms_baseline = false;
        traces.stand_in = traces.suite;
        giants.names.clear();
    }
};

} // namespace mdriver
