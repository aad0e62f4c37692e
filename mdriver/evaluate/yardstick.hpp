#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/judge/outcome.hpp"
#include "mdriver/runner/protocol.hpp"
#include "mdriver/trace/trace.hpp"

#include <functional>
#include <map>
#include <mutex>
#include <span>

namespace mdriver {

/// By trace. They never vary, so a whole class can share them.
struct BaselineCounts {
    std::mutex mutex;
    std::map<std::size_t, double> seconds;
};

/// What the baseline allocator needs for each trace, by the course's measure of cost.
class Yardstick {
public:
    Yardstick(std::span<const Trace> traces, const Course& course);
    Yardstick(const Yardstick&) = delete;
    Yardstick& operator=(const Yardstick&) = delete;
    ~Yardstick();

    /// Replays each short trace once. If that came just before its first timed replay, the first round would
    /// have a faster baseline than the others, and `relative` would depend on the number of rounds.
    void warm_up();

    /// Runs `pass`, and returns the baseline's time just before it, and if that is brief, also just after.
    double beside(std::size_t trace, const std::function<void()>& pass);

    /// Times the C library's malloc once more, and returns its best time so far.
    double libc_seconds(std::size_t trace);

    /// The time that its counted work stands for. Several threads may ask at once.
    double counted_seconds(std::size_t trace, BaselineCounts& known) const;

private:
    double seconds(std::size_t trace);
    [[nodiscard]] const Trace& replayed(std::size_t trace) const;
    void warm_caches(const Trace& trace);
    double time(const Trace& trace);

    std::span<const Trace> traces_;
    std::map<std::size_t, Trace> tamed_;
    std::vector<double> last_seconds_;
    std::map<std::size_t, TraceOutcome> libc_;
    Plan plan_; ///< The same for every course, apart from how cost is measured.
    memlib::Heap heap_;
    std::map<const Trace*, std::size_t> heap_sizes_;
    std::size_t touched_ = 0;
    std::vector<LogEntry> log_;
};

} // namespace mdriver
