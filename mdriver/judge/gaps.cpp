#include "mdriver/judge/gaps.hpp"

namespace mdriver {

Gaps::Gaps(const Trace& trace, Log log, std::uint64_t heap_base)
    : trace_(trace), log_(log), heap_base_(heap_base) {}

void Gaps::step() {
    const Request& request = trace_.requests[next_];
    const LogEntry entry = log_[next_++];
    if (entry.heap_size > heap_size_)
        open(std::exchange(heap_size_, entry.heap_size), entry.heap_size);
    if (request.prior != no_request) {
        const std::uint64_t offset = log_[request.prior].address - heap_base_;
        const std::uint64_t size = trace_.requests[request.prior].size;
        open(offset, offset + size);
        live_bytes_ -= size;
    }
    close(entry.address - heap_base_, entry.address - heap_base_ + request.size);
    live_bytes_ += request.size;
}

void Gaps::open(std::uint64_t from, std::uint64_t to) {
    if (from >= to)
        return;
    if (const auto after = ends_.find(to); after != ends_.end()) {
        to = after->second;
        remove(after);
    }
    if (auto before = ends_.lower_bound(from); before != ends_.begin() && (--before)->second == from) {
        from = before->first;
        remove(before);
    }
    add(from, to);
}

void Gaps::close(std::uint64_t from, std::uint64_t to) {
    auto around = ends_.upper_bound(from);
    if (from >= to || around == ends_.begin() || (--around)->second < to)
        return;
    const auto [start, end] = *around;
    remove(around);
    add(start, from);
    add(to, end);
}

void Gaps::add(std::uint64_t from, std::uint64_t to) {
    if (from < to && ends_.emplace(from, to).second)
        by_size_.insert({to - from, from});
}

void Gaps::remove(std::map<std::uint64_t, std::uint64_t>::iterator gap) {
    by_size_.erase({gap->second - gap->first, gap->first});
    ends_.erase(gap);
}

std::vector<std::pair<RequestIndex, std::uint64_t>> needless_growths(const Trace& trace, Log log,
                                                                     std::uint64_t heap_base) {
    std::vector<std::pair<RequestIndex, std::uint64_t>> growths;
    Gaps gaps(trace, log, heap_base);
    for (RequestIndex index = 0; index < log.size(); ++index) {
        const Request& request = trace.requests[index];
        if (log[index].heap_size > gaps.heap_size() && yields_payload(request) &&
            gaps.has_room_for(request.size))
            growths.emplace_back(index, log[index].heap_size - gaps.heap_size());
        gaps.step();
    }
    return growths;
}

} // namespace mdriver
