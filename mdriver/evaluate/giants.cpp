#include "mdriver/evaluate/giants.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"

namespace mdriver {
namespace {

/// In percent, as the course's script compares it.
std::string mean_util(std::span<const TraceMeasurement> traces) {
    double sum = 0;
    double count = 0;
    for (const TraceMeasurement& trace : traces) {
        sum +=
            counts_for_util(trace.weight) && trace.heap_size > 0U
                ? static_cast<double>(trace.peak_payload) / static_cast<double>(trace.heap_size.value_or(1))
                : 0;
        count += counts_for_util(trace.weight) ? 1 : 0;
    }
    return formatted("{:.1f}", count > 0 ? 100 * sum / count : 0);
}

Finding failure_of(const Measurement& measured, const Finding& error) {
    Finding finding = error;
    finding.details.insert(finding.details.begin(),
                           error.trace
                               ? formatted("{}, line {}: {}", printable(measured.traces[*error.trace].name),
                                           error.line, error.message)
                               : error.message);
    finding.message = "it fails on the emulated heap";
    finding.trace.reset();
    finding.line = 0;
    return finding;
}

} // namespace

Course emulated(Course course) {
    course.heap_kind = memlib::Kind::giant;
    course.bits = 64;
    course.stock_fill = course.scoring.counted = false;
    course.why_not_counted.clear();
    return course;
}

bool can_emulate() {
    return can_count_work();
}

std::optional<Finding> try_giant_heap(const Evaluation& native) {
    if (!can_emulate())
        throw MachineError("the course's giant traces need an x86-64 processor");
    const Plan& plan = native.plan();
    const Traces traces = native.traces();
    Subject subject = native.subject();
    EvaluationOptions options = native.options();
    const Plan on_giant_heap = plan.under(emulated(plan.course));
    subject.sources.bits = 64;
    options.timed = options.twins = false;
    options.debug_level = std::min(options.debug_level, 1);
    const auto run = [&](Traces some) {
        Evaluation evaluation(subject, on_giant_heap, some, options);
        evaluation.check();
        if (plan.sandboxed && plan.is_past_deadline())
            throw MachineError("the time ran out on the emulated heap");
        return evaluation.measurement();
    };
    const std::size_t open = std::min(traces.size(), options.open_traces);
    Measurement measured = run(*options.giant_traces);
    if (measured.valid())
        measured = run(traces.first(open));

    Finding finding;
    if (const Finding* error = first_error(measured.findings))
        finding = failure_of(measured, *error);
    else if (const std::string here = mean_util(measured.traces),
             there = mean_util(std::span<const TraceMeasurement>(native.measurement().traces).first(open));
             here != there)
        finding.message =
            formatted("its utilization is {}% on the emulated heap and {}% on the real one", here, there);
    else
        return std::nullopt;
    finding.kind = Kind::giant_failed;
    finding.severity = plan.course.severities.of(Kind::giant_failed);
    finding.hints.emplace_back("`mdriver --emulate` runs this check");
    return finding.severity == Severity::ignore ? std::nullopt : std::optional(finding);
}

} // namespace mdriver
