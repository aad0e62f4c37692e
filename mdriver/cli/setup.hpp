#pragma once

// From the flags that commands share to a course, its traces and the allocators to run.

#include "mdriver/cli/console.hpp"
#include "mdriver/cli/flags.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/evaluate/evaluate.hpp"

namespace mdriver {

struct Setup {
    Plan plan;
    TraceSet traces;
    std::vector<Subject> subjects;
    EvaluationOptions options;
    const Course& course = plan.course;
};

class SetupFlags {
public:
    Flags allocator_flags();
    Flags course_flags();
    Flags measuring_flags();

    /// The allocator of --mm or --allocator, else the folder's, else a built-in.
    [[nodiscard]] Setup for_one() const;

    /// `named`, each a file or a spec, after any of --mm or --allocator. There may be none.
    [[nodiscard]] Setup for_several(const Strings& named) const;

    /// The course of the working folder, for allocators that are elsewhere. `sample` may show the edition,
    /// and `specs` are the built-ins that will run.
    [[nodiscard]] Setup for_course(const LabFolder& folder, const Paths& sample = {},
                                   const Strings& specs = {}) const;

    [[nodiscard]] Course course(const LabFolder& folder, const Paths& sample) const;

    [[nodiscard]] const std::string& edition() const { return edition_; }
    [[nodiscard]] bool names_an_edition() const { return !edition_.empty(); }
    void assume_edition(std::string edition) { edition_ = std::move(edition); }
    [[nodiscard]] bool names_an_allocator() const { return !files_.empty() || !spec_.empty(); }

    /// These flags again, apart from the traces, for a command that the user can paste.
    [[nodiscard]] std::string repeated(bool with_stock_fill = false) const;
    [[nodiscard]] std::string repeated_measuring() const;
    [[nodiscard]] std::string repeated_traces() const;

    /// Takes over each of an earlier run's flags that this run does not give. Returns them all.
    std::string inherit(const std::string& earlier);

    /// From -s; 0 for none.
    [[nodiscard]] std::uint64_t timeout_seconds() const;

    bool uses_first_defaults = false; ///< Where there is no course file.
    bool times_libc = false;
    std::string giant_penalty;
    Strings trace_files;

private:
    /// Has the clock stand in where the course scores counted work. Throws InputError under `--cost count`.
    void fall_back_on_clock(Course& course, const std::string& why) const;
    [[nodiscard]] Subject subject_from(const LabFolder& folder, const Paths& files,
                                       const Course& course) const;
    [[nodiscard]] Subject visitor_from(const Paths& files, const Course& course) const;

    Strings files_, errors_;
    std::string spec_, edition_, bits_, trace_folder_, heap_limit_, fill_, debug_level_, timeout_, cost_;
    bool thorough_ = false;
    bool emulate_ = false;
    bool quiet_ = false;
    bool twins_ = false;
    bool checkpoint_ = false;
};

/// Makes the score one for the gradebook, where the course deducts for failing its giant traces.
void add_giant_traces(Setup& setup);

/// Prints what was odd about the traces.
void print_trace_notes(const TraceSet& traces);

/// `evaluate`, with progress shown.
std::vector<Report> evaluate_with_progress(Setup& setup);

bool all_valid(const std::vector<Report>& reports);

/// Prints the compiler's and the allocator's own output on standard error.
void print_allocator_output(const Report& report);

} // namespace mdriver
