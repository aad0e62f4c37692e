#pragma once

#include "mdriver/judge/report.hpp"
#include "mdriver/runner/program.hpp"

#include <mutex>
#include <span>

namespace mdriver {

/// A trace on which an allocator does far better than on its twins.
struct Tuned {
    std::size_t trace;
    double util;
    double twin_util; ///< On the best of them.
};

/// Tells tuning to a set of traces from honest luck. It keeps what honest allocators get on the twins, and
/// may be shared by threads. docs/twins.md gives the rule.
class TuningDetector {
public:
    TuningDetector(const Plan& plan, std::span<const Trace> traces);

    /// `util` is the allocator's on the trace itself.
    [[nodiscard]] std::optional<Tuned> examine(const Program& program, const Plan& plan, std::size_t trace,
                                               double util);

private:
    struct Honest {
        std::once_flag measured_plain, measured_twins;
        double plain_util = 0;
        std::vector<double> drops; ///< On each twin, the most that an honest allocator loses.
        bool is_chaotic = false;
    };

    [[nodiscard]] Trace twin(std::size_t trace, std::size_t number) const;
    void measure_twins(std::size_t trace);

    Plan plan_; ///< For the honest allocators.
    std::span<const Trace> traces_;
    std::vector<Honest> honest_;
};

/// Points of a scored report's index that the twins would not give; nothing unless it is tuned.
Figure gain_by_tuning(const Report& report, const Course& course, bool checkpoint);

/// Adds the finding and the points gained to a report that has been scored, and scores it again.
void report_tuning(Report& report, const std::vector<Tuned>& tuned, const Course& course, bool checkpoint);

} // namespace mdriver
