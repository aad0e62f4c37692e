#include "mdriver/judge/measurement.hpp"

namespace mdriver {

std::size_t Measurement::valid_traces() const {
    return static_cast<std::size_t>(ranges::count_if(traces, [](const auto& trace) { return trace.valid; }));
}

std::size_t Measurement::errors() const {
    return static_cast<std::size_t>(ranges::count_if(
        findings, [](const Finding& finding) { return finding.severity == Severity::error; }));
}

std::string Measurement::output() const {
    std::string all;
    for (const TraceMeasurement& trace : traces)
        all += trace.output + (trace.output.empty() || trace.output.ends_with('\n') ? "" : "\n");
    return all;
}

} // namespace mdriver
