#pragma once

#include "mdriver/judge/measurement.hpp"
#include "mdriver/runner/program.hpp"

#include <mutex>
#include <span>

namespace mdriver {

/// Tells tuning to a set of traces from honest luck. It keeps what honest allocators get on the twins, and
/// may be shared by threads. docs/twins.md gives the rule.
class TuningDetector {
public:
    TuningDetector(const Plan& plan, std::span<const Trace> traces);

    /// The allocator's util on the best twin, if that is far below its `util` on the trace itself.
    [[nodiscard]] Figure examine(const Program& program, const Plan& plan, std::size_t trace, double util);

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

/// Adds one finding for all the traces that have a `twin_util`. If it is an error, they become invalid.
void add_tuning_finding(Measurement& measured, Severity severity);

} // namespace mdriver
