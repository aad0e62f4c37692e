#include "memlib/heap.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace memlib {
namespace {

constexpr std::size_t page = 4096;
constexpr std::size_t lead = std::size_t{64} << 10;
constexpr std::size_t huge_page = std::size_t{2} << 20;
// A realloc that copies the new size reads as far beyond the old block as the new one is long.
constexpr std::size_t most_slack = std::size_t{128} << 20;

constexpr std::size_t round_up(std::size_t bytes, std::size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

} // namespace

constinit Heap heap;

bool Heap::map(const HeapOptions& options) {
    unmap();
    options_ = options;
    reserved_ = round_up(options.limit + std::min(options.limit, most_slack) + page, huge_page);
    void* wanted = options.base != 0 ? reinterpret_cast<void*>(options.base - lead) : nullptr;
    // Huge pages need an aligned start.
    mapping_size_ = lead + reserved_ + (wanted != nullptr ? 0 : huge_page);
    void* mapped = mmap(wanted, mapping_size_, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED)
        return false;
    mapping_ = static_cast<std::byte*>(mapped);
    if (wanted != nullptr && mapped != wanted) {
        unmap();
        errno = EEXIST;
        return false;
    }
    start_ = mapping_ + lead;
    if (wanted == nullptr)
        start_ += (0 - reinterpret_cast<std::uintptr_t>(start_)) % huge_page;

    madvise(start_, reserved_, options.cost == GrowthCost::pages ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
    if (options.sparse && reserved_ > dirty_limit)
        madvise(start_ + dirty_limit, reserved_ - dirty_limit, MADV_NOHUGEPAGE);
    if (mprotect(start_ - lead, lead, PROT_READ | PROT_WRITE) != 0)
        return false;
    if (options.dirty)
        std::memset(start_ - lead, options.byte, lead);
    return advance_frontier(0);
}

void Heap::imagine(const HeapOptions& options) {
    unmap();
    options_ = {.base = options.base, .limit = options.limit, .dirty = false};
    start_ = reinterpret_cast<std::byte*>(options.base);
    frontier_ = SIZE_MAX;
}

void Heap::unmap() {
    if (mapping_ != nullptr)
        munmap(mapping_, mapping_size_);
    *this = Heap{};
}

std::byte* Heap::grow(std::int64_t increment) {
    const std::size_t old_size = size_;
    const std::size_t new_size = old_size + static_cast<std::size_t>(increment);
    if (increment < 0 || new_size > options_.limit) {
        refused_ = increment;
        if (on_refusal != nullptr)
            on_refusal();
        return nullptr;
    }
    if (options_.cost == GrowthCost::sbrk) [[unlikely]]
        sbrk(increment);
    if (options_.watch)
        scan(static_cast<std::ptrdiff_t>(old_size),
             static_cast<std::ptrdiff_t>(std::min(new_size, frontier_)));
    if (new_size + page > frontier_ && !advance_frontier(new_size)) {
        refused_ = increment;
        return nullptr;
    }
    size_ = new_size;
    return start_ + old_size;
}

void Heap::reset(bool refresh) {
    has_old_contents_ |= size_ != 0;
    size_ = 0;
    refused_ = 0;
    if (!has_old_contents_)
        return;
    stray_ = nullptr;
    // Old contents would pass for stray writes, and beyond `dirty_limit` they always stay.
    options_.watch = false;
    if (refresh)
        std::memset(start_ - lead, fresh_byte(0), lead + std::min(frontier_, dirty_limit));
    has_old_contents_ = !refresh;
}

void Heap::pay_for_release() {
    if (options_.cost == GrowthCost::pages)
        madvise(start_, frontier_, MADV_DONTNEED);
}

void Heap::touch(std::size_t bytes) {
    bytes = std::min(bytes, options_.limit);
    if (options_.cost == GrowthCost::pages || !advance_frontier(bytes))
        return;
    const std::size_t end = options_.sparse ? std::min(bytes, dirty_limit) : bytes;
    for (std::size_t offset = options_.dirty ? dirty_limit : 0; offset < end; offset += page)
        *static_cast<volatile std::byte*>(start_ + offset) = std::byte{0};
}

bool Heap::admit_write(const void* address) {
    const std::size_t offset =
        reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(start_);
    if (offset < frontier_ || offset >= reserved_ || !advance_frontier(offset))
        return false;
    if (stray_ == nullptr)
        stray_ = start_ + offset;
    return true;
}

void Heap::look_for_stray_write() {
    if (!options_.watch)
        return;
    scan(static_cast<std::ptrdiff_t>(size_), static_cast<std::ptrdiff_t>(frontier_));
    scan(-static_cast<std::ptrdiff_t>(lead), 0);
}

void Heap::wipe_outside() {
    std::memset(start_ - lead, fresh_byte(0), lead - page);
    for (std::size_t offset = round_up(size_ + page, page); offset < frontier_; offset += page)
        std::memset(start_ + offset, fresh_byte(static_cast<std::ptrdiff_t>(offset)), page);
}

bool Heap::is_untouched(const std::byte* address) const {
    const std::ptrdiff_t offset = address - start_;
    return offset >= static_cast<std::ptrdiff_t>(frontier_) || *address == std::byte{fresh_byte(offset)};
}

bool Heap::advance_frontier(std::size_t past) {
    const std::size_t frontier =
        std::min(round_up(past + page, options_.cost == GrowthCost::pages ? page : huge_page), reserved_);
    if (frontier <= frontier_)
        return true;
    if (mprotect(start_ + frontier_, frontier - frontier_, PROT_READ | PROT_WRITE) != 0)
        return false;
    if (options_.dirty && frontier_ < dirty_limit)
        std::memset(start_ + frontier_, options_.byte, std::min(frontier, dirty_limit) - frontier_);
    frontier_ = frontier;
    return true;
}

void Heap::scan(std::ptrdiff_t from, std::ptrdiff_t to) {
    if (stray_ != nullptr || from >= to)
        return;
    constexpr auto boundary = static_cast<std::ptrdiff_t>(dirty_limit);
    if (from < boundary && to > boundary) {
        scan(from, boundary);
        scan(boundary, to);
        return;
    }
    // A range is uniform if it equals itself shifted by one, which memcmp tells at full speed.
    const std::byte* first = start_ + from;
    const std::byte fresh{fresh_byte(from)};
    if (*first != fresh || std::memcmp(first, first + 1, static_cast<std::size_t>(to - from - 1)) != 0)
        stray_ =
            std::find_if(first, first + (to - from), [fresh](std::byte found) { return found != fresh; });
}

unsigned char Heap::fresh_byte(std::ptrdiff_t offset) const {
    return options_.dirty && offset < static_cast<std::ptrdiff_t>(dirty_limit) ? options_.byte : 0;
}

} // namespace memlib
