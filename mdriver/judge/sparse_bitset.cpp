#include "mdriver/judge/sparse_bitset.hpp"

#include <bit>
#include <utility>

namespace mdriver {
namespace {

constexpr unsigned level_bits = 6;

constexpr std::uint64_t bit(std::uint64_t number) {
    return std::uint64_t{1} << (number % 64);
}

constexpr std::uint64_t from_bit(std::uint64_t number) {
    return ~std::uint64_t{0} << (number % 64);
}

} // namespace

SparseBitset::SparseBitset(std::uint64_t bound) : nodes_(1), top_shift_(level_bits) {
    while (bound >> top_shift_ >= 64)
        top_shift_ += level_bits;
}

void SparseBitset::insert(std::uint64_t number) {
    std::uint64_t node = 0;
    for (unsigned shift = top_shift_; shift > level_bits; shift -= level_bits) {
        const std::uint64_t slot = (number >> shift) % 64;
        if (nodes_[node].slots[slot] == 0 && !spare_.empty()) {
            nodes_[node].slots[slot] = spare_.back();
            spare_.pop_back();
        } else if (nodes_[node].slots[slot] == 0) {
            nodes_[node].slots[slot] = nodes_.size();
            nodes_.emplace_back();
        }
        nodes_[node].occupied |= bit(slot);
        node = nodes_[node].slots[slot];
    }
    nodes_[node].occupied |= bit(number >> level_bits);
    nodes_[node].slots[(number >> level_bits) % 64] |= bit(number);
}

void SparseBitset::erase(std::uint64_t number) {
    erase(0, top_shift_, number);
}

/// Returns whether the node is now empty.
bool SparseBitset::erase(std::uint64_t node, unsigned shift, std::uint64_t number) {
    std::uint64_t& slot = nodes_[node].slots[(number >> shift) % 64];
    if (slot == 0)
        return nodes_[node].occupied == 0;
    if (shift == level_bits ? (slot &= ~bit(number)) == 0 : erase(slot, shift - level_bits, number)) {
        nodes_[node].occupied &= ~bit(number >> shift);
        if (slot != 0)
            spare_.push_back(std::exchange(slot, 0));
    }
    return nodes_[node].occupied == 0;
}

std::optional<std::uint64_t> SparseBitset::next(std::uint64_t node, unsigned shift,
                                                std::uint64_t from) const {
    const std::uint64_t node_start = from >> shift >> level_bits << level_bits << shift;
    // Only the first slot can fail to have one, so this loops at most twice.
    for (std::uint64_t slots = nodes_[node].occupied & from_bit(from >> shift); slots != 0;
         slots &= slots - 1) {
        const auto index = static_cast<std::uint64_t>(std::countr_zero(slots));
        const std::uint64_t slot_start = node_start + (index << shift);
        const std::uint64_t start = std::max(from, slot_start);
        const std::uint64_t slot = nodes_[node].slots[index];
        if (shift > level_bits) {
            if (const auto found = next(slot, shift - level_bits, start))
                return found;
        } else if (const std::uint64_t members = slot & from_bit(start)) {
            return slot_start + static_cast<std::uint64_t>(std::countr_zero(members));
        }
    }
    return std::nullopt;
}

} // namespace mdriver
