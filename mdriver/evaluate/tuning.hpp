#pragma once

#include "mdriver/judge/measurement.hpp"
#include "mdriver/runner/program.hpp"

#include <mutex>
#include <span>

namespace mdriver {

/// A trace on which an allocator does far better than on any of its twins.
struct Tuned {
    std::size_t trace;
    double util;     ///< The most that it reaches on a twin; 0 if it fails them all.
    double slowdown; ///< The least by which a twin slows it, beyond what it slows honest allocators.
};

/// Tells tuning to a set of traces from honest luck. It keeps what honest allocators get on the twins, and
/// may be shared by threads. docs/twins.md gives the rules.
class TuningDetector {
public:
    TuningDetector(const Plan& plan, std::span<const Trace> traces);

    /// `utils` are the allocator's on the traces themselves, where it is sound.
    [[nodiscard]] std::vector<Tuned> examine(const Program& program, const Plan& plan,
                                             std::span<const Figure> utils, unsigned threads);

private:
    /// What a twin takes from an allocator.
    struct Loss {
        double util = 0;
        double slowdown = 1;
    };

    struct Honest {
        std::once_flag is_measured;
        double util = 0;          ///< Of a best fit on the trace itself.
        std::vector<Loss> losses; ///< On each twin, the most that an honest allocator loses.
        bool is_chaotic = false;
    };

    /// The least that any twin takes from an allocator, beyond what it takes from honest ones.
    struct Drop {
        Loss loss{1, INFINITY};
        double best_util = 0;
        bool fails_all = true;
    };

    [[nodiscard]] Trace twin(std::size_t trace, std::size_t number) const;
    const Honest& honest_on(std::size_t trace);
    std::optional<Drop> drop_on(std::size_t trace, const Program& program, const Plan& plan, double util);

    Plan plan_; ///< For the honest allocators.
    std::span<const Trace> traces_;
    std::vector<Honest> honest_;
};

/// Whether a tuned allocator fails, or gets no score, in this course.
bool tuning_costs_the_score(const Course& course);

/// Adds one finding for all the traces that have a `twin_util`. If it is an error, they become invalid.
void add_tuning_finding(Measurement& measured, Severity severity);

} // namespace mdriver
