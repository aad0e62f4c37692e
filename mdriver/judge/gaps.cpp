#include "mdriver/judge/gaps.hpp"

namespace mdriver {

Gaps::Gaps(const Trace& trace, Log log, std::uint64_t heap_base)
    : trace_(trace), log_(log), heap_base_(heap_base) {}

void Gaps::step() {
    const Request& request = trace_.requests[next_];
    const LogEntry entry = log_[next_++];
    if (entry.heap_size > heap_size_)
        gaps_.add(std::exchange(heap_size_, entry.heap_size), entry.heap_size);
    if (request.prior != no_request) {
        const std::uint64_t offset = log_[request.prior].address - heap_base_;
        const std::uint64_t size = trace_.requests[request.prior].size;
        gaps_.add(offset, offset + size);
        live_bytes_ -= size;
    }
    gaps_.remove(entry.address - heap_base_, entry.address - heap_base_ + request.size);
    live_bytes_ += request.size;
}

} // namespace mdriver
