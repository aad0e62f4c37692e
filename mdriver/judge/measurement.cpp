#include "mdriver/judge/measurement.hpp"

namespace mdriver {

std::size_t Measurement::valid_traces() const {
    return static_cast<std::size_t>(
        std::count_if(traces.begin(), traces.end(), [](const auto& trace) { return trace.valid; }));
}

std::size_t Measurement::errors() const {
    return static_cast<std::size_t>(
        std::count_if(findings.begin(), findings.end(),
                      [](const Finding& finding) { return finding.severity == Severity::error; }));
}

std::string Measurement::output() const {
    std::string all;
    for (const TraceMeasurement& trace : traces)
        all += trace.output + (trace.output.empty() || trace.output.ends_with('\n') ? "" : "\n");
    return all;
}

} // namespace mdriver
