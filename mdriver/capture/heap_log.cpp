#include "mdriver/capture/heap_log.hpp"

#include "mdriver/support/random.hpp"

#include <utility>

namespace mdriver {

HeapLog::HeapLog(const std::string& name, const CaptureOptions& options)
    : builder_(name, max_requests), options_(options), slots_(1024) {}

void HeapLog::release(Place place) {
    if (const auto id = detach(place))
        builder_.free(*id);
}

std::optional<std::uint32_t> HeapLog::detach(Place place) {
    if (place.address == 0 || is_full())
        return std::nullopt;
    const std::size_t slot = find(place);
    if (slots_[slot].place.address == 0) {
        ++capture_.unmatched;
        return std::nullopt;
    }
    const std::uint32_t id = slots_[slot].id;
    erase(slot);
    return id;
}

void HeapLog::attach(std::optional<std::uint32_t> id, Place place, std::uint64_t size) {
    if (place.address == 0 || is_full())
        return;
    if (4 * used_ > slots_.size())
        for (const Slot& old : std::exchange(slots_, std::vector<Slot>(2 * slots_.size())))
            if (old.place.address != 0)
                slots_[find(old.place)] = old;
    Slot& slot = slots_[find(place)];
    if (slot.place.address == 0) {
        ++used_;
    } else {
        ++capture_.lost_frees;
        builder_.free(slot.id);
    }
    // In a trace, a realloc to 0 bytes frees its block.
    if (id)
        builder_.realloc(*id, std::max<std::uint64_t>(size, 1));
    slot = {place, id ? *id : builder_.malloc(size == 0 && options_.no_zero ? 1 : size)};
}

Capture HeapLog::finish() {
    if (options_.free_all)
        builder_.free_all();
    capture_.trace = builder_.finish();
    return std::move(capture_);
}

bool HeapLog::is_full() {
    // Each request may leave a block for `free_all`.
    return capture_.cut_short = builder_.size() >= std::min(options_.most_requests,
                                                            max_requests / (options_.free_all ? 2 : 1) - 1);
}

/// Neighbouring blocks get neighbouring slots, which keeps the table in the cache.
std::size_t HeapLog::home_of(Place place) const {
    return (scramble((place.address >> 8) + (place.process << 40)) + (place.address >> 4 & 15)) &
           (slots_.size() - 1);
}

std::size_t HeapLog::find(Place place) const {
    std::size_t slot = home_of(place);
    while (slots_[slot].place.address != 0 && slots_[slot].place != place)
        slot = (slot + 1) & (slots_.size() - 1);
    return slot;
}

/// Moves back the entries that were pushed past the slot, so that a search never meets a false end.
void HeapLog::erase(std::size_t slot) {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t next = (slot + 1) & mask; slots_[next].place.address != 0; next = (next + 1) & mask)
        if (((next - home_of(slots_[next].place)) & mask) >= ((next - slot) & mask)) {
            slots_[slot] = slots_[next];
            slot = next;
        }
    slots_[slot] = {};
    --used_;
}

} // namespace mdriver
