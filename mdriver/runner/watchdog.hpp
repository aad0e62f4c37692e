#pragma once

#include "mdriver/runner/plan.hpp"
#include "mdriver/support/stopwatch.hpp"

#include <sys/types.h>

#include <ctime>
#include <optional>

namespace mdriver {

/// A process's CPU time, as the kernel counts it, or wall time where the kernel will not say.
class CpuClock {
public:
    explicit CpuClock(pid_t process);
    [[nodiscard]] double seconds() const;

private:
    std::optional<clockid_t> clock_;
    Stopwatch wall_;
};

enum class Overrun : std::uint8_t {
    hang,     ///< No request finished.
    blocked,  ///< It slept or waited.
    slow,     ///< The pass as a whole took too long.
    deadline, ///< The whole run did.
};

/// Decides when a pass has taken too long. Time spent waiting for a processor never counts, so a busy
/// machine cannot fail an allocator.
class Watchdog {
public:
    Watchdog(pid_t process, const CpuClock& clock, const Patience& patience);

    /// Call it every few milliseconds. `progress` changes whenever the runner gets on.
    std::optional<Overrun> look(std::uint64_t progress, bool waits_for_driver);

private:
    [[nodiscard]] bool is_asleep(double cpu) const;

    pid_t process_;
    const CpuClock& clock_;
    const Patience& patience_;
    Stopwatch wall_;
    std::optional<double> start_cpu_;
    std::uint64_t progress_ = 0;
    double progress_cpu_ = 0;
    double last_cpu_ = 0;
    double last_wall_ = 0;
    double blocked_ = 0;
};

} // namespace mdriver
