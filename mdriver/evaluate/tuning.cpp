#include "mdriver/evaluate/tuning.hpp"

#include "mdriver/judge/trace_check.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/built_in.hpp"
#include "mdriver/trace/twin.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr std::size_t twin_count = 6;
constexpr double margin = 0.15;
constexpr double chaos = 0.08;
constexpr std::array honest_specs{"segregated:fit=best",
                                  "segregated:fit=best,realloc=full,initial=0,chunk=64"};

/// Nothing if it fails, which on a trace that the course did not set is held against nobody.
Figure util_of(const Program& program, const Trace& trace, const Plan& plan) {
    Job job = job_for(program, trace, plan);
    job.heap.limit = std::min(2 * job.heap.limit, program.low_heap ? low_heap_limit : memlib::max_heap_limit);
    job.check.debug_level = 0;
    job.heap.dirty = job.heap.watch = false;
    const Pass pass = fresh_pass(program, trace, job, plan, Step::check);
    if (!pass.is_sound() || pass.heap_size == 0)
        return std::nullopt;
    return static_cast<double>(trace.peak_payload) / static_cast<double>(pass.heap_size);
}

/// The built-in allocators can do no more.
Course aligned_to_16_at_most(Course course) {
    course.alignment = std::min(course.alignment, 16U);
    return course;
}

} // namespace

TuningDetector::TuningDetector(const Plan& plan, std::span<const Trace> traces)
    : plan_(plan.under(aligned_to_16_at_most(plan.course))), traces_(traces), honest_(traces.size()) {}

/// Some twins have smaller sizes, so that a limit or a power of two that the sizes just meet is no cliff.
Trace TuningDetector::twin(std::size_t trace, std::size_t number) const {
    constexpr std::array<std::uint64_t, 3> smaller{62'000, 57'500, 51'000};
    return number % 2 == 1 ? scale_sizes(traces_[trace], smaller[number / 2])
                           : make_twin(traces_[trace], seed_from(plan_.course.twins.seed) + number,
                                       memlib::max_heap_limit);
}

void TuningDetector::measure_twins(std::size_t trace) {
    Honest& honest = honest_[trace];
    honest.drops.assign(twin_count, 0);
    for (const char* spec : honest_specs) {
        const Program program = built_in_program(spec, plan_.course);
        const double plain = util_of(program, traces_[trace], plan_).value_or(0);
        double least = plain;
        double most = plain;
        for (std::size_t number = 0; number < twin_count; ++number) {
            const double util = util_of(program, twin(trace, number), plan_).value_or(0);
            honest.drops[number] = std::max(honest.drops[number], plain - util);
            least = std::min(least, util);
            most = std::max(most, util);
        }
        honest.is_chaotic |= most - least > chaos;
    }
}

Figure TuningDetector::examine(const Program& program, const Plan& plan, std::size_t trace, double util) {
    constexpr std::size_t fewest_requests = 200;
    if (!counts_for_util(traces_[trace].weight) || traces_[trace].requests.size() < fewest_requests)
        return std::nullopt;
    Honest& honest = honest_[trace];
    std::call_once(honest.measured_plain, [&] {
        honest.plain_util =
            util_of(built_in_program(honest_specs[0], plan_.course), traces_[trace], plan_).value_or(1);
    });
    if (util < honest.plain_util + margin)
        return std::nullopt;
    std::call_once(honest.measured_twins, [&] { measure_twins(trace); });

    double best = 0;
    for (std::size_t number = 0; number < twin_count; ++number) {
        const Figure on_twin = util_of(program, twin(trace, number), plan);
        if (!on_twin || util - *on_twin < honest.drops[number] + margin)
            return std::nullopt;
        best = std::max(best, *on_twin);
    }
    // Where luck is worth this much, only a reaction to a single byte is proof.
    if (honest.is_chaotic && util - util_of(program, nudge_sizes(traces_[trace]), plan).value_or(1) < margin)
        return std::nullopt;
    return best;
}

void add_tuning_finding(Measurement& measured, Severity severity) {
    Finding finding{.kind = Kind::trace_tuned, .severity = severity};
    Strings names;
    for (TraceMeasurement& trace : measured.traces) {
        if (!trace.twin_util || !trace.plain_util)
            continue;
        names.push_back(printable(trace.name));
        finding.details.push_back(formatted("{}: {:.0f}%, and at most {:.0f}% on {} twins with other sizes",
                                            names.back(), 100 * *trace.plain_util, 100 * *trace.twin_util,
                                            twin_count));
        trace.valid &= severity != Severity::error;
    }
    finding.message = "utilization depends on the exact sizes in " + join(names, ", ");
    if (!names.empty())
        measured.findings.push_back(std::move(finding));
}

} // namespace mdriver
