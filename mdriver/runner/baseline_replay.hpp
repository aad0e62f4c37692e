#pragma once

#include "mdriver/runner/protocol.hpp"

#include <span>

namespace mdriver {

/// Replays the requests on the baseline allocator, by the same steps as a timed pass. It runs in the driver,
/// where no student's code can slow it, and one thread at a time may call it.
void replay_baseline(std::span<const Request> requests, memlib::Heap& heap, LogEntry* log);

} // namespace mdriver
