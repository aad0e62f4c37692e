#include "mdriver/evaluate/evaluate.hpp"

#include "mdriver/evaluate/audit.hpp"
#include "mdriver/evaluate/giants.hpp"
#include "mdriver/evaluate/timing.hpp"
#include "mdriver/score/advice.hpp"
#include "mdriver/support/errors.hpp"

#include <deque>

namespace mdriver {
namespace {

/// Whatever the options ask to know about the heaps and the work.
void look_into_score(Evaluation& evaluation) {
    const EvaluationOptions& options = evaluation.options();
    const Course& course = evaluation.plan().course;
    if (!options.history && !options.reasons && !options.advice)
        return;
    if (course.is_emulated())
        throw InputError(
            "a giant heap can be checked, but not drawn or accounted for; use an ordinary trace");
    if (!evaluation.program() || !evaluation.program()->uses_simulated_heap())
        return;
    const Measurement measured = evaluation.measurement();
    const bool wants_lines = options.advice && !evaluation.subject().is_built_in() &&
                             (options.lines_at_full_marks || advise(measured, course).speed_points > 0);
    // Each begins with a step that only one core can do.
    for_each_index(wants_lines ? 2 : 1, options.threads, [&](std::size_t job) {
        job == 0 ? evaluation.account_for_heaps() : evaluation.find_work(measured);
    });
}

Measurement conclude(Evaluation& evaluation) {
    const Plan& plan = evaluation.plan();
    const auto earns_points = [&] { return score_of(evaluation.measurement(), plan.course).index.total > 0; };
    if (plan.course.is_emulated())
        require_sound_emulator(evaluation);
    evaluation.review();
    if (evaluation.options().giant_traces && !evaluation.subject().is_built_in() &&
        evaluation.measurement().valid() && earns_points())
        if (auto finding = try_giant_heap(evaluation))
            evaluation.add_finding(std::move(*finding));
    if (evaluation.options().audits && evaluation.program() && earns_points())
        for (Finding& finding : audit(evaluation))
            evaluation.add_finding(std::move(finding));
    if (!plan.sandboxed) {
        look_into_score(evaluation);
        return evaluation.measurement();
    }

    Measurement graded = evaluation.measurement();
    if (!graded.valid())
        return graded;
    // The grade is in, so nothing that goes wrong from here on may touch it.
    try {
        evaluation.allow_seconds(plan.seconds_left() / 2);
        look_into_score(evaluation);
        return evaluation.measurement();
    } catch (const MachineError&) {
        return graded;
    }
}

} // namespace

std::vector<Measurement> finish_measuring(std::span<Evaluation* const> evaluations) {
    if (!evaluations.empty() && evaluations[0]->options().timed)
        time_in_turns(evaluations);
    std::vector<Measurement> measurements;
    for (Evaluation* evaluation : evaluations)
        measurements.push_back(conclude(*evaluation));
    return measurements;
}

std::vector<Report> evaluate(const std::vector<Subject>& subjects, const Plan& plan, Traces traces,
                             EvaluationOptions options) {
    if (options.twins)
        options.detector = std::make_shared<TuningDetector>(plan, traces);
    std::deque<Evaluation> evaluations;
    std::vector<Evaluation*> all;
    all.reserve(subjects.size());
    for (const Subject& subject : subjects) {
        all.push_back(&evaluations.emplace_back(subject, plan, traces, options));
        all.back()->check();
    }
    std::vector<Report> reports;
    for (Measurement& measured : finish_measuring(all))
        reports.push_back(report_on(std::move(measured), plan.course));
    return reports;
}

} // namespace mdriver
