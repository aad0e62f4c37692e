#pragma once

#include "mdriver/evaluate/evaluation.hpp"

namespace mdriver {

/// The course as it is on a giant heap.
Course emulated(Course course);

/// Whether this machine can build for one.
bool can_emulate();

/// As CMU's driver.pl: runs `options.giant_traces` and the open ones of `traces` on a giant heap. The finding
/// says why the course's deduction is due, which is a failure there or a utilization unlike that in `native`.
std::optional<Finding> try_giant_heap(Subject subject, const Plan& plan, Traces traces, const Report& native,
                                      EvaluationOptions options);

} // namespace mdriver
