#pragma once

#include "mdriver/analysis/blame/replayer.hpp"

namespace mdriver {

struct Failure {
    Finding& finding;
    const Trace& trace;
};

/// Replays the failures slowly, and adds to each what that shows of its cause. It never changes a verdict.
void diagnose(const std::vector<Failure>& failures, const BuiltAllocator& allocator, const Plan& plan,
              int debug_level);

} // namespace mdriver
