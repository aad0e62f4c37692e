#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mdriver {

/// Some bytes of the heap, in a row.
struct Stretch {
    std::uint64_t size = 0;
    std::uint64_t offset = 0;

    [[nodiscard]] std::uint64_t end() const { return offset + size; }
    auto operator<=>(const Stretch&) const = default;
};

/// Finds the largest of a changing set of stretches. It is not told of those that go, which makes it much
/// cheaper than a tree, so `exists` must say whether a stretch is still there.
class LargestFirst {
public:
    /// `count` is the size of the set.
    void add(Stretch stretch, std::size_t count, const auto& exists) {
        if (heap_.size() > 16 * count + 1024) {
            std::erase_if(heap_, [&](const Stretch& each) { return !exists(each); });
            std::sort(heap_.rbegin(), heap_.rend());
            heap_.erase(std::unique(heap_.begin(), heap_.end()), heap_.end());
        }
        push(stretch);
    }

    /// The largest that does not hold the byte `except`. It has no size if there is none.
    Stretch largest(const auto& exists, std::uint64_t except = UINT64_MAX) {
        Stretch skipped;
        while (!heap_.empty()) {
            const Stretch top = heap_.front();
            if (exists(top)) {
                if (except - top.offset >= top.size)
                    break;
                skipped = top;
            }
            std::pop_heap(heap_.begin(), heap_.end());
            heap_.pop_back();
        }
        const Stretch found = heap_.empty() ? Stretch{} : heap_.front();
        if (skipped.size != 0)
            push(skipped);
        return found;
    }

private:
    void push(Stretch stretch) {
        heap_.push_back(stretch);
        std::push_heap(heap_.begin(), heap_.end());
    }

    std::vector<Stretch> heap_;
};

} // namespace mdriver
