#pragma once

#include "mdriver/analysis/layout/block_format.hpp"
#include "mdriver/judge/measurement.hpp"
#include "mdriver/judge/outcome.hpp"
#include "mdriver/toolchain/build.hpp"

namespace mdriver {

/// Replays a trace, as far as `outcome`'s error if it has one. A student's blocks are read by `format`;
/// without one, or where it does not fit, the history has addresses alone.
History record_history(const Build& build, const Trace& trace, const Plan& plan,
                       const std::optional<BlockFormat>& format, const TraceOutcome& outcome);

} // namespace mdriver
