#include "mdriver/judge/placement.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <bit>

namespace mdriver {

// Blocks that start on aligned addresses share a byte exactly when they share an aligned unit.
PlacementJudge::PlacementJudge(const Trace& trace, const Job& job, const Course& course,
                               const Interface& interface)
    : trace_(trace), job_(job), course_(course), interface_(interface),
      unit_shift_(job.severities.is_error(Kind::misaligned)
                      ? static_cast<unsigned>(std::countr_zero(course.alignment))
                      : 0),
      edges_(2 * (job.heap.limit >> unit_shift_) + 2) {
    placed_.reserve(trace.requests.size());
}

bool PlacementJudge::advance(Log log) {
    while (!failed_ && !null_at_ && placed_.size() < log.size()) {
        placed_.push_back(false);
        judge(log, static_cast<RequestIndex>(placed_.size() - 1));
    }
    return !failed_ && !null_at_;
}

void PlacementJudge::judge(Log log, RequestIndex index) {
    const Request& request = trace_.requests[index];
    const LogEntry entry = log[index];
    heap_size_ = std::max(heap_size_, std::min<std::uint64_t>(entry.heap_size, job_.heap.limit));
    if (request.prior != no_request)
        release(log, request.prior);

    if (yields_payload(request) && entry.address == 0) {
        null_at_ = index;
    } else if (!job_.callee.simulated) {
        return; // A system's allocator has rules of its own, and no heap that can be measured.
    } else if (yields_payload(request)) {
        judge_block(log, index, entry.address);
    } else if (request.verb == Verb::realloc && entry.address != 0 &&
               course_.rules.realloc_zero_returns_null && request.prior != no_request &&
               log[request.prior].address != 0) {
        add(Kind::realloc_zero, index, entry.address,
            "but a realloc to 0 bytes must free the block and return NULL");
    }
}

void PlacementJudge::judge_block(Log log, RequestIndex index, std::uint64_t address) {
    const std::uint64_t size = trace_.requests[index].size;
    const std::uint64_t offset = address - job_.heap.base;
    const bool starts_in_heap = offset < heap_size_;
    if (!starts_in_heap)
        add_outside_heap(index, address);
    if (!failed_ && address % course_.alignment != 0)
        add(Kind::misaligned, index, address,
            formatted("which is not aligned to {} bytes", course_.alignment));
    if (failed_ || !starts_in_heap)
        return;
    if (size > heap_size_ - offset)
        return add_outside_heap(index, address);

    // The next edge must be the start of a block that lies beyond this one.
    const auto [first, last] = edges(address, size);
    if (const auto next = edges_.next(first); next && (*next < last || *next % 2 == 1))
        return add_overlap(log, index, address);
    edges_.insert(first);
    edges_.insert(last);
    placed_[index] = true;
}

void PlacementJudge::release(Log log, RequestIndex block) {
    const std::uint64_t address = log[block].address;
    const std::uint64_t size = trace_.requests[block].size;
    // The allocator can rewrite the log, so even an entry that was judged may now hold anything.
    if (!placed_[block] || address - job_.heap.base > heap_size_ - size)
        return;
    const auto [first, last] = edges(address, size);
    edges_.erase(first);
    edges_.erase(last);
}

std::pair<std::uint64_t, std::uint64_t> PlacementJudge::edges(std::uint64_t address,
                                                              std::uint64_t size) const {
    const std::uint64_t offset = address - job_.heap.base;
    return {2 * (offset >> unit_shift_), 2 * ((offset + size - 1) >> unit_shift_) + 1};
}

void PlacementJudge::add_outside_heap(RequestIndex index, std::uint64_t address) {
    const std::uint64_t offset = address - job_.heap.base;
    const std::string where =
        offset < heap_size_ ? formatted("so the block ends {} past the break",
                                        count_of(offset + trace_.requests[index].size - heap_size_, "byte"))
                            : "which is outside the heap";
    Finding* finding = add(Kind::outside_heap, index, address, where);
    if (finding == nullptr)
        return;
    finding->details.push_back(heap_size_ == 0 ? "the heap is empty: mem_sbrk has not grown it"
                                               : formatted("the heap runs from {:#x} to {:#x}",
                                                           job_.heap.base, job_.heap.base + heap_size_ - 1));
    finding->hints = truncation_hint(address, job_, heap_size_);
    if (address == (job_.callee.narrow ? UINT32_MAX : UINT64_MAX))
        finding->hints = {"that is (void *)-1, which mem_sbrk returns when it fails"};
}

void PlacementJudge::add_overlap(Log log, RequestIndex index, std::uint64_t address) {
    Finding* finding = add(Kind::overlap, index, address, "which overlaps ");
    if (finding == nullptr)
        return;
    const Request& request = trace_.requests[index];
    for (const RequestIndex other : live_blocks(trace_, log.first(index))) {
        const std::uint64_t from = std::max(address, log[other].address);
        const std::uint64_t to =
            std::min(address + request.size, log[other].address + trace_.requests[other].size);
        if (other == request.prior || from >= to)
            continue;
        finding->message += block_at(trace_, other);
        finding->details.push_back(formatted("they share {}, from offset {} of block {}",
                                             count_of(to - from, "byte"), from - log[other].address,
                                             trace_.requests[other].id));
        finding->event.block = other;
        return;
    }
    finding->message += "a live block";
}

Finding* PlacementJudge::add(Kind kind, RequestIndex index, std::uint64_t address, std::string_view what) {
    if (ranges::any_of(findings_, [&](const Finding& earlier) { return earlier.kind == kind; }))
        return nullptr;
    failed_ |= job_.severities.is_error(kind);
    findings_.push_back(
        {.kind = kind,
         .message = formatted("{} returned {:#x}, {}", call_at(trace_, index, interface_), address, what),
         .event = {.place = Place::driver, .request = index, .block = no_request, .address = address}});
    return &findings_.back();
}

} // namespace mdriver
