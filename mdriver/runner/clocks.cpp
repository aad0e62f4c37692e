#include "mdriver/runner/clocks.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/stopwatch.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace mdriver {
namespace {

/// A pass over a scored trace takes from about 50 microseconds.
constexpr double fine_step = 20e-6;

/// The least of several steps, since any one may span an interruption.
double step_of(const Clock& clock) {
    constexpr double patience = 0.2;
    constexpr int fewest_reads = 1000; // However busy the machine is.
    const Stopwatch stopwatch;
    double least = INFINITY;
    double last = clock();
    for (int reads = 0, steps = 0;
         least > fine_step && steps < 5 && (reads < fewest_reads || stopwatch.seconds() < patience);
         ++reads) {
        if (const double now = clock(); now > last) {
            least = std::min(least, now - std::exchange(last, now));
            ++steps;
        }
    }
    return least;
}

} // namespace

double seconds_on(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

double Timekeeping::now() const {
    return seconds_on(by == By::cpu ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC);
}

std::string Timekeeping::note() const {
    if (by == By::cpu)
        return "";
    const std::string why =
        cpu_step <= fine_step ? "MDRIVER_CLOCK is wall"
        : std::isinf(cpu_step)
            ? "this machine does not count CPU time"
            : formatted("this machine counts CPU time in steps of {:.2g} ms", 1000 * cpu_step);
    return why +
           (by == By::wall ? ", so passes are timed by the wall clock, and other programs slow them"
                           : ", and its wall clock cannot time a pass either") +
           "; --cost count needs no clock";
}

Timekeeping choose_timekeeping(const Clock& cpu, const Clock& wall) {
    using By = Timekeeping::By;
    const double cpu_step = step_of(cpu);
    return {cpu_step <= fine_step ? By::cpu : step_of(wall) <= fine_step ? By::wall : By::nothing, cpu_step};
}

const Timekeeping& timekeeping() {
    static const Timekeeping chosen = [] {
        Timekeeping found = choose_timekeeping([] { return seconds_on(CLOCK_THREAD_CPUTIME_ID); },
                                               [] { return seconds_on(CLOCK_MONOTONIC); });
        const char* asked = std::getenv("MDRIVER_CLOCK");
        if (found.by == Timekeeping::By::cpu && asked != nullptr && std::string_view(asked) == "wall")
            found.by = Timekeeping::By::wall;
        return found;
    }();
    return chosen;
}

} // namespace mdriver
