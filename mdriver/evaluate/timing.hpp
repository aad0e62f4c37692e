#pragma once

#include "mdriver/evaluate/evaluation.hpp"

namespace mdriver {

/// Times the checked allocators in rounds, one pass at a time and in turns with the baseline, so that noise
/// falls on all alike. Rounds are added only while they could still change the result. docs/timing.md
/// explains.
void time_in_turns(std::span<Evaluation* const> evaluations);

/// The mean without the highest and the lowest quarter.
double typical(std::vector<double> samples);

/// The standard error of `relative` over the rounds, as a fraction of it. Unknown after one round.
Figure spread_of(const std::vector<TraceOutcome>& outcomes, Traces traces, const Course& course);

} // namespace mdriver
