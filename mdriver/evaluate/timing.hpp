#pragma once

#include "mdriver/evaluate/evaluation.hpp"

namespace mdriver {

/// Times the checked allocators, one pass at a time and in turns, so that noise falls on all alike.
/// A trace's time is its best pass. Passes are added only where they could still change the result.
void time_in_turns(std::span<Evaluation* const> evaluations, Traces traces, const Course& course,
                   const EvaluationOptions& options);

/// How much longer the scored traces would take by their second-best passes, as a fraction.
Figure spread_of(const std::vector<TraceOutcome>& outcomes, Traces traces, const Course& course);

} // namespace mdriver
