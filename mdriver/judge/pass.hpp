#pragma once

#include "mdriver/judge/finding.hpp"
#include "mdriver/runner/runner.hpp"

namespace mdriver {

/// One replay of a trace, judged.
struct Pass {
    Findings findings; ///< In the trace's order, up to the first error. Ignored kinds are left out.
    bool finished = false;
    bool used_deep_stack = false;
    std::uint64_t heap_size = 0;
    std::vector<std::uint64_t> held; ///< After each request, on a heap of pages.
    double instant_util = 0;
    double instructions = 0; ///< Of a metered timed pass, as Stanford counts them.
    std::uint64_t log_digest = 0;
    std::optional<double> counted_seconds; ///< Of a metered timed pass.
    bool jumps_astray = false;             ///< It left the code whose work is counted.
    double cpu_seconds = 0;

    [[nodiscard]] bool is_sound() const { return finished && first_error(findings) == nullptr; }
};

/// The job under which `finding` came about.
Job job_to_repeat(const Finding& finding, const Program& program, const Trace& trace, const Plan& plan);

/// Runs a step that replays the trace. A log equal to that of `judged`, an earlier sound pass, is not
/// judged again.
Pass run_pass(Runner& runner, Step step, const Pass* judged = nullptr);

} // namespace mdriver
