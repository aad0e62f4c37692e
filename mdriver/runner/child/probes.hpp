#pragma once

// The runner's side of `Probe`. Loads and stores are caught by protecting pages, and let through one
// instruction at a time, which only x86-64 offers to a program.

#include "mdriver/runner/child/context.hpp"

#include <ucontext.h>

#include <csignal>

namespace mdriver::child {

void set_up_probes();
void arm_probe(RequestIndex request);
void disarm_probe();

/// Around each call of the allocator.
inline void begin_probe(RequestIndex request) {
    if (context.job->watch.probe.what != Probe::For::nothing)
        arm_probe(request);
}

inline void end_probe() {
    if (context.job->watch.probe.what != Probe::For::nothing)
        disarm_probe();
}

/// Returns whether the signal was a probe's, and the allocator can go on.
bool probe_takes(int number, const siginfo_t& info, ucontext_t& machine);

void fingerprint_globals();

/// Where mem_sbrk was last refused.
extern Frames last_refusal;

} // namespace mdriver::child
