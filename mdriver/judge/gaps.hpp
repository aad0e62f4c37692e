#pragma once

#include "mdriver/judge/stretches.hpp"
#include "mdriver/runner/runner.hpp"

namespace mdriver {

/// The stretches of the heap that hold no live payload, as seen from outside the allocator.
class Gaps {
public:
    /// The log must be a sound one, and outlive this.
    Gaps(const Trace& trace, Log log, std::uint64_t heap_base);

    /// Applies the next request of the log.
    void step();

    [[nodiscard]] Stretch largest() const { return gaps_.largest(); }
    [[nodiscard]] std::uint64_t live_bytes() const { return live_bytes_; }
    [[nodiscard]] std::uint64_t heap_size() const { return heap_size_; }

    /// Whether the largest gap would hold `size` bytes, with room for any usual tags around them.
    [[nodiscard]] bool has_room_for(std::uint64_t size) const { return largest().size >= size + 64; }

private:
    const Trace& trace_;
    Log log_;
    std::uint64_t heap_base_;
    RequestIndex next_ = 0;
    std::uint64_t heap_size_ = 0;
    std::uint64_t live_bytes_ = 0;
    Stretches gaps_;
};

} // namespace mdriver
