#include "mdriver/cli/first_failure.hpp"

namespace mdriver {

FirstFailure::FirstFailure(Setup& setup)
    : evaluation(setup.subjects[0], setup.plan, setup.traces.traces, setup.options) {
    print_trace_notes(setup.traces);
    evaluation.check();
    report = report_on(evaluation.measurement(), setup.course);
    if (!report.built)
        print_error(printable_lines(report.compiler_output + report.findings[0].message) + "\n");
    const auto rank = [](const Finding& each) {
        return std::pair(each.severity != Severity::error, each.line);
    };
    for (const Finding& each : report.findings) {
        if (each.trace && (finding == nullptr || rank(each) < rank(*finding))) {
            finding = &each;
            trace = &setup.traces.traces[*each.trace];
        }
    }
}

} // namespace mdriver
