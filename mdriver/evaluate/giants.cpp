#include "mdriver/evaluate/giants.hpp"

#include "mdriver/analysis/layout/study.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"

#include <csignal>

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

void require_sound_emulator(const Evaluation& emulated) {
    const Measurement measured = emulated.measurement();
    const Finding* error = first_error(measured.findings);
    if (error == nullptr || !error->trace || error->kind == Kind::too_many_pages)
        return;
    // The processor names no address that it cannot have, and the runner knows those that were translated.
    if (error->kind == Kind::crash && error->event.value == SIGSEGV && error->event.expected == SI_KERNEL)
        throw InstrumentError(
            "it crashed at an access that the emulator does not see, such as one inside printf");

    // The same trace, or ordinary requests in place of a giant one, must fail on a real heap or pass
    // emulated.
    const Trace& failed = emulated.traces()[*error->trace];
    const Trace trace =
        failed.is_giant() ? with_workout({}, 0, {2000, 1, emulated.program()->interface.calling.has_realloc})
                          : failed;
    Plan control = emulated.plan().on_zeros();
    control.at_native_address = true;
    if (check_trace(*emulated.program(), trace, control).is_sound())
        return;
    Course plain = emulated.home();
    plain.heap_kind = memlib::Kind::sbrk;
    const Build native = build_allocator(emulated.subject().sources, plain, {});
    if (native.program && check_trace(*native.program, trace, control).is_sound())
        throw InstrumentError("it passes on a real heap and fails when the same heap is emulated, so the "
                              "emulator cannot judge it");
}

std::optional<Finding> try_giant_heap(const Evaluation& native) try {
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
        require_sound_emulator(evaluation);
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

    finding.hints.emplace_back("`mdriver --emulate` runs this check");
    return finding;
} catch (const InstrumentError& limit) {
    if (!native.plan().sandboxed)
        throw;
    return Finding{.kind = Kind::unmeasured,
                   .message = formatted("the giant traces could not be run: {}", limit.what())};
}

} // namespace mdriver
