#pragma once

#include "mdriver/runner/protocol.hpp"

#include <ucontext.h>

namespace mdriver::child {

std::uint64_t program_counter(const ucontext_t& machine);

/// The callers, from the interrupted code if this is in a signal handler. If `frames` already starts with an
/// address, that stays. Only a debugging build has the unwinder that it needs.
void take_backtrace(Frames& frames);

} // namespace mdriver::child
