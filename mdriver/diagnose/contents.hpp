#pragma once

#include "mdriver/judge/trace_check.hpp"

namespace mdriver {

/// If `failure` does not happen with the stock driver's payloads and heap, says which of the two the
/// allocator depends on.
void explain_contents(Finding& failure, const Program& program, const Trace& trace, const Course& course);

} // namespace mdriver
