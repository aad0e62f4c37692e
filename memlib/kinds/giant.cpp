#include "memlib/kinds/giant.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace memlib {

constinit Giant giant;

bool Giant::open(const HeapOptions& options) {
    heap.imagine(options);
    base_ = options.base;
    budget_ = options.budget / page_size * page_size;
    used_ = 0;
    slot_bits_ = static_cast<unsigned>(std::bit_width(budget_ / page_size)) + 1;
    slots_ = static_cast<Slot*>(map_zeros(sizeof(Slot) << slot_bits_));
    pool_ = static_cast<unsigned char*>(map_zeros(budget_));
    return slots_ != nullptr && pool_ != nullptr;
}

void Giant::reset(bool /*refresh*/) {
    if (used_ != 0)
        std::fill_n(slots_, std::size_t{1} << slot_bits_, Slot{});
    std::memset(pool_, 0, used_);
    used_ = bridge_.address = 0;
    heap.reset(false);
}

std::uintptr_t Giant::translate(std::uintptr_t address, std::size_t width) {
    if (bridge_.address != 0)
        take_down_bridge();
    if (address - base_ >= heap.size())
        return address;
    if (address % page_size <= page_size - width)
        return reinterpret_cast<std::uintptr_t>(byte_at(address));
    // A width is a power of two, and this saves two divisions.
    const std::size_t offset = address & (width - 1);
    build_bridge(address - offset, width);
    return reinterpret_cast<std::uintptr_t>(bridge_.bytes) + offset;
}

std::span<std::byte> Giant::reach(std::uintptr_t address, std::size_t size) {
    if (bridge_.address != 0)
        take_down_bridge();
    const std::size_t in_page = std::min(size, page_size - address % page_size);
    return address - base_ < heap.size() ? std::span(reinterpret_cast<std::byte*>(byte_at(address)), in_page)
                                         : HeapKind::reach(address, in_page);
}

Giant::Slot& Giant::slot_of(std::uintptr_t address) {
    const std::uint64_t number = address / page_size;
    std::size_t at = number * 0x9E37'79B9'7F4A'7C15 >> (64 - slot_bits_);
    while (slots_[at].number != number && slots_[at].number != 0)
        at = (at + 1) & ((std::size_t{1} << slot_bits_) - 1);
    return slots_[at];
}

unsigned char* Giant::byte_at(std::uintptr_t address) {
    Slot& slot = slot_of(address);
    if (slot.number == 0) {
        if (used_ == budget_)
            on_misuse("", address, budget_);
        slot.number = address / page_size;
        slot.bytes = pool_ + used_;
        used_ += page_size;
    }
    return slot.bytes + address % page_size;
}

// The bytes are volatile so that no loop becomes a call of memcpy. The next page is made only if it is
// written.
void Giant::build_bridge(std::uintptr_t address, std::size_t half) {
    bridge_.half = half;
    const volatile unsigned char* first = byte_at(address);
    const volatile unsigned char* second = slot_of(address + half).bytes;
    for (std::size_t at = 0; at < 2 * bridge_.half; ++at)
        bridge_.before[at] = bridge_.bytes[at] = at < half           ? first[at]
                                                 : second != nullptr ? second[at - half]
                                                                     : 0;
    bridge_.address = address;
}

void Giant::take_down_bridge() {
    const std::uintptr_t address = bridge_.address;
    bridge_.address = 0;
    for (std::size_t at = 0; at < 2 * bridge_.half; ++at)
        if (bridge_.bytes[at] != bridge_.before[at])
            *byte_at(address + at) = bridge_.bytes[at];
}

} // namespace memlib
