#pragma once

#include <ctime>
#include <functional>
#include <string>

namespace mdriver {

/// Reads a time in seconds.
using Clock = std::function<double()>;

double seconds_on(clockid_t clock);

/// How passes are timed. Some kernels and sandboxes count CPU time in ticks that are longer than a pass.
struct Timekeeping {
    enum class By : std::uint8_t { cpu, wall, nothing };

    By by = By::cpu;
    double cpu_step = 0; ///< The least that the CPU clock moves by; infinite if it stands still.

    /// A time on the chosen clock, for work in this thread.
    [[nodiscard]] double now() const;

    /// What a user should know; empty if the CPU clock serves.
    [[nodiscard]] std::string note() const;
};

Timekeeping choose_timekeeping(const Clock& cpu, const Clock& wall);

/// This machine's, or the wall clock if $MDRIVER_CLOCK is `wall`.
const Timekeeping& timekeeping();

} // namespace mdriver
