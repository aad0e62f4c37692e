#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/support/stopwatch.hpp"

#include <atomic>
#include <cmath>
#include <memory>
#include <optional>

namespace mdriver {

/// For a run that must end by its deadline: once the allocator has hung, later passes wait only `seconds`.
struct AfterHang {
    explicit AfterHang(double brief) : seconds(brief) {}

    double seconds;
    std::atomic<bool> has_hung = false;
};

/// How long the driver waits for an allocator. `Limits` describes the first three.
struct Patience {
    double hang_seconds = 0;
    double blocked_seconds = 0;
    double trace_seconds = 0;
    std::optional<std::chrono::steady_clock::time_point> deadline; ///< For the whole run.
    std::shared_ptr<AfterHang> after_hang;

    [[nodiscard]] double seconds_left() const {
        return deadline ? std::chrono::duration<double>(*deadline - std::chrono::steady_clock::now()).count()
                        : INFINITY;
    }
    [[nodiscard]] bool is_past_deadline() const { return seconds_left() < 0; }

    /// `hang_seconds` or `blocked_seconds`, or less if the allocator has hung before.
    [[nodiscard]] double shortened(double usual) const {
        return after_hang && after_hang->has_hung ? std::min(usual, after_hang->seconds) : usual;
    }
};

/// How passes are run. For another kind of pass, copy the plan and change the copy. All copies share one
/// course, which never changes.
class Plan : public Patience {
    std::shared_ptr<const Course> shared_;

public:
    explicit Plan(Course stated)
        : Patience{stated.limits.hang_seconds, stated.limits.blocked_seconds, stated.limits.trace_seconds},
          shared_(std::make_shared<const Course>(std::move(stated))) {}

    /// A plan for another course, with the same patience and sandbox.
    [[nodiscard]] Plan under(Course other) const;

    [[nodiscard]] Plan on_zeros(bool is_zeroed = true) const;

    /// For a replay after the verdict is in, which need not wait long for a hang.
    [[nodiscard]] Plan waiting_only(double seconds) const;

    /// For the other traces of a run that has failed already.
    [[nodiscard]] double brief_hang_seconds() const {
        return std::max(hang_seconds / 8, std::min(hang_seconds, 0.25));
    }

    const Course& course = *shared_;
    bool stock_fill = course.stock_fill; ///< Payloads and the heap are as the course's own driver has them.
    bool zeroed_heap = false;            ///< For another look at an allocator that fails on a dirty heap.
    bool beside_peers = false; ///< A system's allocator is timed warm, so the others must be as warm.
    bool at_native_address =
        false; ///< An emulated heap lies where a real one would, as a test of the emulator.
    bool sandboxed = false;
    std::uint64_t most_output = course.limits.output;
};

} // namespace mdriver
