#pragma once

#include "mdriver/evaluate/evaluation.hpp"

namespace mdriver {

/// The course as it is on a giant heap.
Course emulated(Course course);

/// Whether this machine can build for one.
bool can_emulate();

/// For an evaluation on a giant heap. Throws InstrumentError if it has failed, and the emulator may be why.
void require_sound_emulator(const Evaluation& emulated);

/// As CMU's driver.pl, runs the giant traces and then the open ones on a giant heap. A finding means that the
/// course's deduction is due: the allocator failed there, or its utilization is not that of `native`.
std::optional<Finding> try_giant_heap(const Evaluation& native);

} // namespace mdriver
