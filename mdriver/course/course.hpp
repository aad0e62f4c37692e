#pragma once

#include "mdriver/course/fill.hpp"
#include "mdriver/course/kinds.hpp"
#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/trace/header.hpp"

#include <chrono>
#include <optional>

namespace mdriver {

/// The version of the course file's format, which the file states as `format = 1`.
inline constexpr std::int64_t course_format_version = 1;
inline constexpr std::string_view course_file_name = "mdriver.toml";

/// Rises in a straight line from nothing at `low` to all of `points` at `high`.
struct Ramp {
    double points = 0;
    double low = 0;
    double high = 1;
};

/// What a throughput ramp's ends are measured in.
enum class SpeedUnit : std::uint8_t {
    kops,
    reference, ///< Multiples of a reference allocator's Kops on this machine.
    relative,  ///< Multiples of the baseline allocator's throughput in the same run.
};

struct Curve {
    Ramp util;
    Ramp throughput;
    SpeedUnit unit = SpeedUnit::kops;
    double reference_kops = 0; ///< 0 unless the course, or its list of processors, gives one.
    std::string reference_source;
};

struct Scoring {
    Curve curve;
    Curve checkpoint;
    bool counted = false;     ///< Throughput comes from counted work, not from the clock.
    bool harmonic = false;    ///< Average the traces' Kops, rather than divide all ops by all secs.
    bool lesser_part = false; ///< The index is the worse of its two parts, each out of 100.
};

/// From a report to the points in the gradebook.
struct Rubric {
    double correctness_points = 0; ///< Shared equally among the traces.
    double points_per_trace = 0;
    double index_points = 100;
    double index_bonus = 0; ///< Added to the index, out of 100, before it is scaled and capped.
    std::string problem = "Autograded Score"; ///< Its name on Autolab.
};

struct Rules {
    bool realloc_zero_returns_null = false;
    std::uint64_t globals_allowance = 4 * KiB;
    double globals_bytes_per_point = 0; ///< 0 for no penalty.
    double globals_most_points = 0;
    bool parameter_macros = true;
    Strings forbidden_calls; ///< Beyond those that are always forbidden.
};

struct Limits {
    double hang_seconds = 2;    ///< Of CPU time, with no request finishing.
    double blocked_seconds = 5; ///< Spent neither running nor ready to run, in one pass.
    double trace_seconds = 0;   ///< Of CPU time, for one pass; 0 for no limit.
    double build_seconds = 60;
    std::uint64_t memory = 1 * GiB; ///< Beyond the heap, in `grade`.
    std::uint64_t output = 64 * KiB;
    double submission_seconds = 900; ///< Of wall time, in `grade`.
    bool sandboxed = false;
    std::optional<std::chrono::steady_clock::time_point> deadline; ///< For the whole run, from -s.

    [[nodiscard]] bool is_past_deadline() const {
        return deadline && std::chrono::steady_clock::now() > *deadline;
    }
};

struct TraceList {
    HeaderStyle header = HeaderStyle::heap_first;
    std::string folder; ///< As written; empty for the bundled traces.
    std::string suite;  ///< The bundled suite that stands in where there is no folder.
    Strings names;
    bool names_are_the_editions = true;
    std::string hidden_folder;
    Strings hidden_names;
};

/// Traces of the same shape as the course's, with other sizes.
struct Twins {
    bool scored = false; ///< They stand in for the course's traces in `grade`.
    std::string seed;
};

/// An edition's output, as fmt templates. editions/2002.toml lists the fields.
struct Layout {
    bool table_by_default = true;
    bool errors_name_the_file = true;
    std::string marks; ///< One character for each weight.
    std::string header, row, invalid_row, total, invalid_total;
    std::string targets, libc, averages, score, script;
};

/// What tells this edition from the others: runs of C tokens, and names in config.h.
struct Markers {
    Strings proof;
    Strings config;
    Strings hints;
};

/// An edition of the lab, with whatever a course has changed in it.
struct Course {
    std::string edition;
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
    bool has_team = false;

    std::uint32_t alignment = 8;
    std::uint64_t heap_limit = 20 * MiB;
    bool stock_fill = false;
    Fill stock_contents = Fill::pattern;
    std::uint64_t stock_fill_bytes = 0; ///< How much of a payload the stock driver fills; 0 for all.

    TraceList traces;
    Twins twins;
    Scoring scoring;
    Rubric rubric;
    Rules rules;
    Severities severities;
    Limits limits;
    Layout layout;
    Markers markers;
};

} // namespace mdriver
