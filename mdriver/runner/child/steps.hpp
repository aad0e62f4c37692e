#pragma once

#include "mdriver/runner/child/context.hpp"

namespace mdriver::child {

/// Sets the process up and takes the driver's steps. `choose` gives the allocator, once the job is known.
[[noreturn]] void serve(allocators::EntryPoints (*choose)(), const char* job_file = nullptr);

void checked_replay(bool inverted);
void prepare_for_timing();
void timed_replay();

/// Only where the allocators count their work.
[[gnu::weak]] void inspecting_replay();

/// Reports fatal signals as events. A fault just below `stack_bottom` is a stack overflow.
void catch_signals(const std::byte* stack_bottom);

/// Below the stack lies this much that cannot be touched, so that even a huge frame lands in it.
inline constexpr std::size_t stack_guard_size = std::size_t{96} << 20;

} // namespace mdriver::child
