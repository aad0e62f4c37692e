#include "mdriver/runner/watchdog.hpp"

#include "mdriver/runner/clocks.hpp"
#include "mdriver/support/format.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>

namespace mdriver {

CpuClock::CpuClock(pid_t process) {
    clockid_t clock{};
    timespec now{};
    if (clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &now) == 0)
        clock_ = clock;
}

double CpuClock::seconds() const {
    return clock_ ? seconds_on(*clock_) : wall_.seconds();
}

Watchdog::Watchdog(pid_t process, const CpuClock& clock, const Patience& patience)
    : process_(process), clock_(clock), patience_(patience) {}

std::optional<Overrun> Watchdog::look(std::uint64_t progress, bool waits_for_driver) {
    // A longer gap means that the driver itself was held up, as by Ctrl-Z.
    constexpr double longest_gap = 0.1;
    const double cpu = clock_.seconds();
    const double wall = wall_.seconds();
    if (!start_cpu_ || progress != progress_)
        progress_cpu_ = cpu;
    start_cpu_ = start_cpu_.value_or(cpu);
    progress_ = progress;
    if (!waits_for_driver && is_asleep(cpu))
        blocked_ += std::min(wall - last_wall_, longest_gap);
    last_cpu_ = cpu;
    last_wall_ = wall;

    if (cpu - progress_cpu_ >= patience_.shortened(patience_.hang_seconds))
        return Overrun::hang;
    if (blocked_ >= patience_.shortened(patience_.blocked_seconds))
        return Overrun::blocked;
    if (patience_.trace_seconds != 0 && cpu - *start_cpu_ >= patience_.trace_seconds)
        return Overrun::slow;
    if (patience_.is_past_deadline())
        return Overrun::deadline;
    return std::nullopt;
}

bool Watchdog::is_asleep(double cpu) const {
    std::array<char, 256> buffer{};
    const Descriptor file(open(formatted("/proc/{}/stat", process_).c_str(), O_RDONLY | O_CLOEXEC));
    if (!file || read(file.get(), buffer.data(), buffer.size() - 1) <= 0)
        return cpu == last_cpu_;
    // "PID (NAME) STATE ...". Waiting for the disk, D, is the machine's doing.
    const std::string_view line(buffer.data());
    const std::size_t state = line.rfind(')') + 2;
    return state < line.size() && line[state] != 'R' && line[state] != 'D';
}

} // namespace mdriver
