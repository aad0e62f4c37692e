#include "mdriver/evaluate/evaluate.hpp"

#include "mdriver/evaluate/timing.hpp"

#include <deque>

namespace mdriver {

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
    if (options.timed)
        time_in_turns(all, traces, plan, options);

    std::vector<Report> reports;
    reports.reserve(subjects.size());
    for (Evaluation& evaluation : evaluations) {
        evaluation.review();
        evaluation.try_giants();
        evaluation.look_into_score();
        reports.push_back(evaluation.report());
    }
    return reports;
}

} // namespace mdriver
