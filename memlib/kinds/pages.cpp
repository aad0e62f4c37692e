#include "memlib/kinds/pages.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>

namespace memlib {
namespace {

std::size_t page_of(std::uintptr_t address) {
    return (address - reinterpret_cast<std::uintptr_t>(heap.start())) / Pages::page_size;
}

std::size_t pages_below_break() {
    return heap.size() / Pages::page_size;
}

void protect(std::size_t first, std::size_t count, int protection) {
    mprotect(heap.start() + first * Pages::page_size, count * Pages::page_size, protection);
}

} // namespace

constinit Pages pages;

bool Pages::open(const HeapOptions& options) {
    const std::size_t most = options.limit / page_size + 1;
    is_mapped_ = static_cast<char*>(map_zeros(most));
    payloads_ = static_cast<std::int16_t*>(map_zeros(most * sizeof *payloads_));
    mapped_count_ = 0;
    return is_mapped_ != nullptr && payloads_ != nullptr &&
           heap.map(
               {.base = options.base, .limit = options.limit, .dirty = false, .cost = GrowthCost::pages});
}

void Pages::reset(bool /*refresh*/) {
    protect(0, pages_below_break(), PROT_READ | PROT_WRITE);
    heap.pay_for_release();
    std::fill_n(is_mapped_, pages_below_break(), 0);
    std::fill_n(payloads_, pages_below_break(), 0);
    mapped_count_ = 0;
    heap.reset(false);
}

void* Pages::map(std::size_t size) {
    if (size == 0 || size % page_size != 0)
        on_misuse("mem_map takes a whole number of pages, and at least one", 0, size);
    const std::size_t count = size / page_size;
    const std::size_t first = first_free(count);
    const std::size_t old_end = pages_below_break();
    if (size > heap.limit() ||
        (first + count > old_end &&
         heap.grow(static_cast<std::int64_t>((first + count - old_end) * page_size)) == nullptr))
        on_misuse("mem_map has reached the heap's limit", 0, size);
    if (first < old_end)
        protect(first, std::min(count, old_end - first), PROT_READ | PROT_WRITE);
    std::fill_n(is_mapped_ + first, count, 1);
    mapped_count_ += count;
    return heap.start() + first * page_size;
}

void Pages::unmap(std::uintptr_t address, std::size_t size) {
    if (address % page_size != 0 || size == 0 || size % page_size != 0)
        on_misuse("mem_unmap takes whole pages", address, size);
    if (!holds(address, size))
        on_misuse("mem_unmap takes only pages that are mapped", address, size);
    const std::size_t first = page_of(address);
    const std::size_t count = size / page_size;
    if (std::any_of(payloads_ + first, payloads_ + first + count, [](int payloads) { return payloads > 0; }))
        on_misuse("mem_unmap was given a page that holds a block in use", address, size);
    madvise(heap.start() + first * page_size, size, MADV_DONTNEED);
    protect(first, count, PROT_NONE);
    std::fill_n(is_mapped_ + first, count, 0);
    mapped_count_ -= count;
}

// The course's driver gives back what is left a page at a time, and times that.
void Pages::finish_replay() {
    for (std::size_t page = pages_below_break(); page-- > 0;)
        if (is_mapped_[page] != 0)
            protect(page, 1, PROT_NONE);
    heap.pay_for_release();
}

bool Pages::holds(std::uintptr_t address, std::size_t size) const {
    const std::size_t first = page_of(address);
    return first < pages_below_break() && size <= heap.size() &&
           page_of(address + size - 1) < pages_below_break() &&
           std::memchr(is_mapped_ + first, 0, page_of(address + size - 1) + 1 - first) == nullptr;
}

/// It may run past the break.
std::size_t Pages::first_free(std::size_t count) const {
    const std::size_t end = pages_below_break();
    const auto next = [&](std::size_t from, char is_mapped) {
        const auto* found = static_cast<const char*>(std::memchr(is_mapped_ + from, is_mapped, end - from));
        return found != nullptr ? static_cast<std::size_t>(found - is_mapped_) : end;
    };
    for (std::size_t first = next(0, 0), past = 0;; first = next(past, 0))
        if (past = next(first, 1); past == end || past - first >= count)
            return first;
}

void Pages::count_payload(std::uintptr_t address, std::size_t size, int change) {
    if (size == 0 || !holds(address, size))
        return;
    for (std::size_t page = page_of(address); page <= page_of(address + size - 1); ++page)
        payloads_[page] = static_cast<std::int16_t>(payloads_[page] + change);
}

} // namespace memlib
