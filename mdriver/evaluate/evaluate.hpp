#pragma once

#include "mdriver/evaluate/evaluation.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

// The order of the steps, for a run and for `grade`.

/// All the steps that follow `Evaluation::check`. The evaluations must share their traces and options.
std::vector<Measurement> finish_measuring(std::span<Evaluation* const> evaluations);

/// Checks, times and scores each subject on the same traces. The reports are in the subjects' order.
std::vector<Report> evaluate(const std::vector<Subject>& subjects, const Plan& plan, Traces traces,
                             EvaluationOptions options = {});

} // namespace mdriver
