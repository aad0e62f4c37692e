#pragma once

// A runner that the machine kills is no fault of the allocator's.

#include "mdriver/judge/finding.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// Since the machine started.
std::uint64_t out_of_memory_kills();

/// These signals come from outside, unless the allocator sends them every time.
bool was_killed(const Findings& findings);

template <class Attempt>
auto retry_if_killed(const Trace& trace, Attempt attempt) {
    auto result = attempt();
    if (!was_killed(result.findings))
        return result;
    const std::uint64_t kills = out_of_memory_kills();
    result = attempt();
    if (was_killed(result.findings) && out_of_memory_kills() != kills)
        throw MachineError(formatted("the machine ran out of memory while replaying {}", trace.path));
    return result;
}

} // namespace mdriver
