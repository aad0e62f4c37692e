#include "mdriver/analysis/losses/model_heap.hpp"

#include "mdriver/judge/stretches.hpp"

#include <array>

namespace mdriver {
namespace {

class Arena {
public:
    void release(std::uint64_t offset, std::uint64_t size) {
        if (offset + size != end_)
            return holes_.add(offset, offset + size);
        end_ = offset - holes_.around(offset - 1).size;
        holes_.remove(end_, offset);
    }

    /// At `wanted` if there is room.
    std::uint64_t take(std::uint64_t size, std::uint64_t wanted) {
        const Stretch hole = holes_.tightest_for(size);
        const bool stays =
            wanted != nowhere && hole.size != 0 && holes_.around(wanted).end() >= wanted + size;
        const bool is_last = wanted != nowhere && wanted >= end_;
        const std::uint64_t offset = stays ? wanted : hole.size == 0 || is_last ? end_ : hole.offset;
        holes_.remove(offset, offset + size);
        end_ = std::max(end_, offset + size);
        size_ = std::max(size_, end_);
        return offset;
    }

    [[nodiscard]] std::uint64_t size() const { return size_; }

    static constexpr std::uint64_t nowhere = UINT64_MAX;

private:
    Stretches holes_;
    std::uint64_t end_ = 0; ///< Of the last used block.
    std::uint64_t size_ = 0;
};

} // namespace

std::uint64_t model_heap(const Trace& trace, std::span<const std::uint64_t> sizes, std::uint64_t apart) {
    std::array<Arena, 2> arenas;
    const auto arena_of = [&](RequestIndex request) { return &arenas[sizes[request] < apart ? 1 : 0]; };
    std::vector<std::uint64_t> offsets(sizes.size());
    for (RequestIndex index = 0; index < sizes.size(); ++index) {
        const RequestIndex prior = trace.requests[index].prior;
        Arena* was_in = prior != no_request && sizes[prior] != 0 ? arena_of(prior) : nullptr;
        if (was_in != nullptr)
            was_in->release(offsets[prior], sizes[prior]);
        if (sizes[index] != 0)
            offsets[index] = arena_of(index)->take(sizes[index], was_in == arena_of(index) ? offsets[prior]
                                                                                           : Arena::nowhere);
    }
    return arenas[0].size() + arenas[1].size();
}

std::uint64_t model_heap_for_realloc(const Trace& trace, std::span<const std::uint64_t> sizes) {
    constexpr std::uint64_t small = 256;
    return std::min(model_heap(trace, sizes), model_heap(trace, sizes, small));
}

} // namespace mdriver
