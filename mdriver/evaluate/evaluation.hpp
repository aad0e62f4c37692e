#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/evaluate/subject.hpp"
#include "mdriver/evaluate/tuning.hpp"
#include "mdriver/evaluate/yardstick.hpp"
#include "mdriver/judge/report.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/support/parallel.hpp"

namespace mdriver {

using Traces = std::span<const Trace>;

struct EvaluationOptions {
    int debug_level = 1;
    bool timed = true;
    bool may_hurry =
        false; ///< One timed pass will do, if it shows that the score does not hang on the speed.
    bool checkpoint = false;
    bool stock_timing =
        true;             ///< Kops as the course's own driver would time them, where the score needs that.
    bool explain = true;  ///< Replay after a failure, to find its cause.
    bool reasons = false; ///< Work out where the heap went.
    bool history = false; ///< Keep what a picture of the heap needs.
    bool advice = false;  ///< Find the causes of the heap's size, and the lines that do the work.
    bool lines_at_full_marks = true;          ///< Those lines even where more speed would earn nothing.
    bool twins = false;                       ///< Look for tuning to the traces.
    std::shared_ptr<TuningDetector> detector; ///< For the same traces; needed with `twins`.
    std::shared_ptr<const std::vector<Trace>>
        giant_traces; ///< If set, a failure on these costs the course's deduction.
    std::shared_ptr<BaselineCounts> baseline_counts; ///< For the same traces, if they are kept between runs.
    std::size_t open_traces = SIZE_MAX;              ///< A note may quote only the first so many.
    unsigned threads = usable_cores();
    /// Told what is going on, from any thread.
    std::function<void(const std::string&)> progress = [](const std::string&) {};
};

/// One allocator's way to its report. Checking may run beside other work, and timing may not, so they are
/// separate steps. The traces and the options must outlive it.
class Evaluation {
public:
    Evaluation(Subject subject, Plan plan, Traces traces, const EvaluationOptions& options);

    /// Sets the deadline of the steps that follow.
    void allow_seconds(double seconds) { plan_.deadline = seconds_from_now(seconds); }

    /// Builds the allocator and checks it on every trace.
    void check();

    /// Whether the trace has passed so far.
    [[nodiscard]] bool can_time(std::size_t trace) const;
    void time_once(std::size_t trace);

    /// Whether its Kops would differ on the terms of the course's own driver, and the score takes those for
    /// granted.
    [[nodiscard]] bool needs_stock_timing() const;
    void time_as_stock(std::size_t trace);

    /// Must follow each `time_once`.
    void pair_with_baseline(std::size_t trace, double seconds);

    void pair_with_libc(std::size_t trace, double seconds) { libc_seconds_[trace] = seconds; }

    /// After any timing: looks into what only that showed, and asks what the course's own driver would say.
    void review();

    /// Where the options have giant traces, and there is a score to lose.
    void try_giants();

    /// Last of all: whatever the options ask to know about the heaps and the work.
    void look_into_score();

    [[nodiscard]] Report report() const;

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
    void note_latent_faults();
    void account_for_heaps();
    void find_work(Report open);
    [[nodiscard]] bool needs_zeroed_heap() const;
    [[nodiscard]] TraceReport trace_report(std::size_t index) const;

    Subject subject_;
    Plan plan_;
    Traces traces_;
    const EvaluationOptions& options_;
    Attempt attempt_;
    Findings findings_; ///< About the allocator as a whole.
    Strings notes_;
    std::optional<Finding> at_other_width_;
    std::vector<Figure> libc_seconds_;
    std::vector<Tuned> tuned_;
    std::vector<std::optional<Reasons>> reasons_;
    std::vector<std::shared_ptr<const History>> histories_;
    std::vector<std::optional<Account>> accounts_;
    std::vector<HotLine> hot_lines_;
};

} // namespace mdriver
