#include "mdriver/runner/baseline_replay.hpp"

#include "allocators/baseline.hpp"
#include "mdriver/runner/child/context.hpp"

namespace mdriver {

void replay_baseline(std::span<const Request> requests, memlib::Heap& heap, LogEntry* log) {
    const allocators::EntryPoints calls = allocators::baseline(heap);
    heap.reset();
    calls.init({});
    for (RequestIndex index = 0; index < requests.size(); ++index) {
        const Request request = requests[index];
        void* result = child::call(calls, request, child::block_of(request, log));
        log[index] = {reinterpret_cast<std::uintptr_t>(result), heap.size()};
    }
}

} // namespace mdriver
