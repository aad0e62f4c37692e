#pragma once

// What the runner saw, and how its process ended, put into words.

#include "mdriver/judge/finding.hpp"
#include "mdriver/runner/runner.hpp"

namespace mdriver {

Finding describe_event(Kind kind, Event event, const Runner& runner);

/// For a pass that neither finished nor said why.
Finding describe_ending(const Ending& ending, const Runner& runner);

} // namespace mdriver
