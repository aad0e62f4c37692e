#pragma once

#include "mdriver/heapcheck/heap_watch.hpp"

namespace mdriver {

/// What a short trace of our own shows of an allocator.
class Study {
public:
    Study(const Program& traced, const Course& course, bool on_zeroed_heap);
    Study(const Study&) = delete;
    Study& operator=(const Study&) = delete;

    /// The format that the probe and `other` show together. Nothing if the blocks cannot be found by it.
    [[nodiscard]] std::optional<BlockFormat> format(const Film* other = nullptr) const;

    /// The rules that the allocator breaks by design: it passed the probe although it broke them, or broke
    /// them again and again and went on.
    [[nodiscard]] RuleSet habits(const BlockFormat& format, const Film* other = nullptr) const;

    [[nodiscard]] const Film& film() const { return film_; }

private:
    Trace probe_;
    Film film_;
};

/// The first that does harm even if its word is never read, and is no habit.
const Breach* first_harmful(const Breaches& breaches, const RuleSet& habits);

/// The first `kept` requests of a trace, then mallocs of many sizes and frees until nothing is live.
Trace with_workout(const Trace& trace, RequestIndex kept, std::size_t requests, std::uint64_t seed);

} // namespace mdriver
