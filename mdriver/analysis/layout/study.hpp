#pragma once

#include "mdriver/analysis/layout/heap_watch.hpp"

namespace mdriver {

/// The short trace of our own that every allocator is studied on first.
Trace main_probe();

/// What a short trace of our own shows of an allocator.
class Study {
public:
    Study(const Program& traced, const Plan& plan, Trace probe = main_probe());
    Study(const Study&) = delete;
    Study& operator=(const Study&) = delete;

    /// The format that the probe and `other` show together. Nothing if the blocks cannot be found by it.
    [[nodiscard]] std::optional<BlockFormat> format(const Recording* other = nullptr) const;

    /// The rules that the allocator breaks by design: it passed the probe although it broke them, or broke
    /// them again and again and went on.
    [[nodiscard]] RuleSet habits(const BlockFormat& format, const Recording* other = nullptr) const;

    [[nodiscard]] const Recording& recording() const { return recording_; }

private:
    Trace probe_;
    Recording recording_;
};

/// Random requests of many sizes, after which nothing is live.
struct Workout {
    std::size_t requests;
    std::uint64_t seed = 1;
    bool resizes = false;
};

/// The first `kept` requests of a trace, and then a workout.
Trace with_workout(const Trace& trace, RequestIndex kept, const Workout& workout);

} // namespace mdriver
