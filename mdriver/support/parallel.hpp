#pragma once

#include <sched.h>

#include <cstddef>
#include <functional>

namespace mdriver {

/// The processors that this process may run on.
unsigned usable_cores();

/// Calls `work(0)` to `work(count - 1)` on up to `threads` threads. After an exception no more calls
/// start, and the one from the lowest index is rethrown.
void for_each_index(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& work);

/// Keeps this thread, and the processes that it starts, on one processor until the end of the scope.
class OneCore {
public:
    OneCore();
    OneCore(const OneCore&) = delete;
    OneCore& operator=(const OneCore&) = delete;
    ~OneCore();

private:
    cpu_set_t before_{};
    bool pinned_ = false;
};

} // namespace mdriver
