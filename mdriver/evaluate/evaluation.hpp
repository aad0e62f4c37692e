#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/evaluate/subject.hpp"
#include "mdriver/evaluate/tuning.hpp"
#include "mdriver/evaluate/yardstick.hpp"
#include "mdriver/judge/measurement.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/support/parallel.hpp"

namespace mdriver {

using Traces = std::span<const Trace>;

struct EvaluationOptions {
    int debug_level = 1;
    bool timed = true;
    bool may_hurry = false; ///< One timed pass will do, if the score does not hang on the speed.

    bool stock_timing = true;        ///< Time as the course's own driver would, where the score needs that.
    bool explain = true;             ///< Replay after a failure, to find its cause.
    bool reasons = false;            ///< Work out where the heap went.
    bool history = false;            ///< Keep what a picture of the heap needs.
    bool advice = false;             ///< Find the causes of the heap's size, and the lines that do the work.
    bool lines_at_full_marks = true; ///< Those lines even where more speed would earn nothing.
    bool audits = false;             ///< Hold the figures against the clock and the kernel, as a grade needs.
    bool twins = false;              ///< Look for tuning to the traces.
    std::shared_ptr<TuningDetector> detector;               ///< For the same traces; needed with `twins`.
    std::shared_ptr<const std::vector<Trace>> giant_traces; ///< A failure on these costs a deduction.
    std::shared_ptr<BaselineCounts> baseline_counts; ///< For the same traces, if they are kept between runs.
    std::size_t open_traces = SIZE_MAX;              ///< A note may quote only the first so many.
    unsigned threads = usable_cores();
    /// Told what is going on, from any thread.
    std::function<void(const std::string&)> progress = [](const std::string&) {};
};

/// The steps that measure one allocator. evaluate.cpp orders them. The traces must outlive it.
class Evaluation {
public:
    Evaluation(Subject subject, Plan plan, Traces traces, EvaluationOptions options);

    /// Sets the deadline of the steps that follow.
    void allow_seconds(double seconds) { plan_.deadline = seconds_from_now(seconds); }

    /// Builds the allocator and checks it on every trace.
    void check();

    /// Whether the trace has passed so far.
    [[nodiscard]] bool can_time(std::size_t trace) const;
    void time_once(std::size_t trace);

    void time_as_stock(std::size_t trace);

    /// Must follow each `time_once`.
    void pair_with_baseline(std::size_t trace, double seconds);

    void pair_with_libc(std::size_t trace, double seconds) { extras_[trace].libc_secs = seconds; }

    /// After any timing: looks into what only that showed, and asks what the course's own driver would say.
    void review();

    void add_finding(Finding finding) {
        mdriver::add_finding(findings_, std::move(finding), plan_.course.severities);
    }

    void account_for_heaps();
    /// Finds the lines that do the work. `so_far` shows how much each trace's time matters.
    void find_work(Measurement so_far);

    [[nodiscard]] Measurement measurement() const;
    [[nodiscard]] TraceMeasurement trace_measurement(std::size_t index) const;

    [[nodiscard]] Traces traces() const { return traces_; }
    [[nodiscard]] const EvaluationOptions& options() const { return options_; }
    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] const Subject& subject() const { return subject_; }
    [[nodiscard]] const std::optional<Program>& program() const { return attempt_.build.program; }
    [[nodiscard]] const std::vector<TraceOutcome>& outcomes() const { return attempt_.outcomes; }
    [[nodiscard]] const Course& home() const { return subject_.home ? *subject_.home : plan_.course; }
    [[nodiscard]] int bits() const { return attempt_.bits; }
    [[nodiscard]] BuiltAllocator allocator() const {
        return {subject_.sources, home(), attempt_.bits, attempt_.build};
    }

private:
    /// The allocator at one width.
    struct Attempt {
        int bits = 64;
        Build build;
        std::vector<TraceOutcome> outcomes;

        [[nodiscard]] std::size_t sound_traces() const;
        [[nodiscard]] std::optional<Finding> first_failure() const;
    };

    [[nodiscard]] Attempt build(int bits) const;
    void check_traces(Attempt& attempt) const;
    void choose_width();
    [[nodiscard]] bool is_promising(const Attempt& other) const;
    void explain(const std::function<bool(const Finding&)>& wanted);
    [[nodiscard]] Plan plan_for_explaining() const;
    void look_for_tuning();
    void look_for_data_outside_heap();
    void doubt_32_bit_calls();
    void note_latent_faults();
    [[nodiscard]] bool needs_zeroed_heap() const;
    [[nodiscard]] Strings notes_on(const Measurement& measured) const;

    Subject subject_;
    Plan plan_;
    Traces traces_;
    EvaluationOptions options_;
    Attempt attempt_;
    Findings findings_; ///< About the allocator as a whole.
    Strings notes_;
    std::optional<Finding> at_other_width_;

    std::vector<TraceMeasurement> extras_; ///< For each trace, what its passes do not show.
    std::vector<HotLine> hot_lines_;
};

} // namespace mdriver
