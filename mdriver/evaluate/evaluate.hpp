#pragma once

#include "mdriver/evaluate/evaluation.hpp"

namespace mdriver {

/// Checks, times and scores each subject on the same traces. The reports are in the subjects' order.
std::vector<Report> evaluate(const std::vector<Subject>& subjects, const Plan& plan, Traces traces,
                             EvaluationOptions options = {});

} // namespace mdriver
