#pragma once

#include "mdriver/judge/measurement.hpp"
#include "mdriver/runner/program.hpp"

namespace mdriver {

/// Replays a sound trace once more, untimed, to see where the heap went. Nothing if it fails this time.
std::optional<Reasons> find_reasons(const Program& program, const Trace& trace, const Plan& plan);

/// The first request after which the most payload is live.
RequestIndex peak_request(const Trace& trace);

} // namespace mdriver
