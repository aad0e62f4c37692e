#include "mdriver/evaluate/yardstick.hpp"

#include "mdriver/judge/trace_timing.hpp"
#include "mdriver/runner/baseline_replay.hpp"
#include "mdriver/runner/clocks.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"

#include <algorithm>
#include <cstring>

namespace mdriver {
namespace {

/// Larger requests are cut to this, so that the baseline never copies gigabytes that the allocator need not.
constexpr std::uint64_t largest_request = 16 * MiB;

constexpr double brief_seconds = 1.5e-3;

Trace tame(Trace trace) {
    std::uint64_t live = 0;
    trace.peak_payload = 0;
    for (Request& request : trace.requests) {
        request.size = std::min<std::uint64_t>(request.size, largest_request) & (2 * largest_request - 1);
        live += request.size - (request.prior != no_request ? trace.requests[request.prior].size : 0);
        trace.peak_payload = std::max(trace.peak_payload, live);
    }
    trace.largest_request = largest_request;
    return trace;
}

std::uint64_t ample_heap(const Trace& trace) {
    return std::min(16 * trace.peak_payload + 64 * trace.requests.size() + 64 * MiB, memlib::max_heap_limit);
}

Course course_for_baseline(std::span<const Trace> traces, const Scoring& scoring) {
    Course course{.alignment = 16, .heap_limit = 0, .scoring = scoring};
    for (const Trace& trace : traces)
        course.heap_limit =
            std::max(course.heap_limit,
                     trace.largest_request > largest_request ? ample_heap(tame(trace)) : ample_heap(trace));
    return course;
}

} // namespace

Yardstick::Yardstick(std::span<const Trace> traces, const Course& course)
    : traces_(traces), last_seconds_(traces.size()), plan_(course_for_baseline(traces, course.scoring)) {
    for (std::size_t trace = 0; trace < traces.size(); ++trace)
        if (traces[trace].largest_request > largest_request)
            tamed_.emplace(trace, tame(traces[trace]));
}

Yardstick::~Yardstick() {
    heap_.unmap();
}

void Yardstick::warm_up() {
    constexpr std::size_t most_requests = 50'000;
    for (std::size_t trace = 0; trace < traces_.size(); ++trace)
        if (traces_[trace].requests.size() <= most_requests)
            last_seconds_[trace] = time(replayed(trace));
}

double Yardstick::beside(std::size_t trace, const std::function<void()>& pass) {
    const double before = seconds(trace);
    pass();
    return before < brief_seconds ? (before + seconds(trace)) / 2 : before;
}

double Yardstick::libc_seconds(std::size_t trace) {
    TraceOutcome& outcome = libc_[trace];
    Program libc = built_in_program("libc", plan_.course);
    libc.keeps_pages = false; // The course's driver times it once, after one replay, as it comes.
    add_timed_pass(outcome, libc, traces_.subspan(trace, 1), plan_);
    if (outcome.seconds.empty())
        throw MachineError(
            formatted("the C library's malloc, which the score needs, failed on {}", traces_[trace].path));
    return *ranges::min_element(outcome.seconds);
}

double Yardstick::seconds(std::size_t trace) {
    const bool is_first = last_seconds_[trace] == 0;
    double& seconds = last_seconds_[trace];
    const std::size_t touched = touched_;
    seconds = time(replayed(trace));
    // A replay does not count if it paid for page faults, or was too brief to make up for cold caches.
    if (is_first && (touched_ > touched || seconds < brief_seconds))
        seconds = time(replayed(trace));
    return seconds;
}

const Trace& Yardstick::replayed(std::size_t trace) const {
    return tamed_.contains(trace) ? tamed_.at(trace) : traces_[trace];
}

double Yardstick::counted_seconds(std::size_t trace, BaselineCounts& known) const {
    {
        const std::lock_guard lock(known.mutex);
        if (const auto found = known.seconds.find(trace); found != known.seconds.end())
            return found->second;
    }
    TraceOutcome outcome;
    add_timed_pass(outcome, metered_baseline(), {&replayed(trace), 1}, plan_);
    if (outcome.seconds.empty())
        throw MachineError(formatted("the baseline allocator failed on {}", traces_[trace].path));
    const std::lock_guard lock(known.mutex);
    return known.seconds[trace] = outcome.seconds[0];
}

/// A runner has just written its heap and log. Without this the baseline alone would fetch its own from
/// wherever other programs had pushed them, and so be slowed by a load that the allocator is not.
void Yardstick::warm_caches(const Trace& trace) {
    constexpr std::size_t most = 16 * MiB;
    constexpr std::size_t line = 64;
    std::memset(heap_.start(), 0, std::min(heap_sizes_[&trace], most));
    std::fill_n(log_.begin(), std::min(trace.requests.size(), most / sizeof(LogEntry)), LogEntry{});
    const auto* requests = reinterpret_cast<const volatile std::byte*>(trace.requests.data());
    for (std::size_t at = 0; at < std::min(trace.requests.size() * sizeof(Request), most); at += line)
        (void)std::byte{requests[at]};
}

double Yardstick::time(const Trace& trace) {
    if (heap_.start() == nullptr &&
        !heap_.map({.limit = plan_.course.heap_limit, .dirty = false, .sparse = !tamed_.empty()}))
        throw MachineError(with_reason("cannot reserve the baseline allocator's heap"));
    log_.resize(std::max(log_.size(), trace.requests.size()));
    if (plan_.course.scoring.warms_baseline)
        warm_caches(trace);
    const double start = timekeeping().now();
    replay_baseline(trace.requests, heap_, log_.data());
    const double seconds = std::max(timekeeping().now() - start, 1e-9);
    heap_sizes_[&trace] = heap_.size();
    touched_ = std::max(touched_, heap_.size());
    // A long log is not held while the runner needs one too.
    if (log_.size() * sizeof(LogEntry) > 16 * MiB)
        log_ = std::vector<LogEntry>();
    return seconds;
}

} // namespace mdriver
