#include "mdriver/analysis/blame/replayer.hpp"

#include <algorithm>

namespace mdriver {

Replayer::Replayer(const BuiltAllocator& allocator, const Plan& plan, int debug_level)
    : allocator_(allocator), plan_(plan), debug_level_(debug_level), hang_seconds_(plan.hang_seconds),
      last_moment_(plan.deadline) {}

const Build& Replayer::build(Debugging debugging) {
    if (!builds_.contains(debugging)) {
        const double seconds_left = plan_.seconds_left();
        builds_[debugging] =
            build_allocator(allocator_.sources, allocator_.home, {allocator_.bits, debugging});
        if (plan_.deadline) // A slow compiler must not use up the replays' time.
            allow_seconds(seconds_left);
    }
    return builds_[debugging];
}

std::optional<Replayer::Sighting> Replayer::probe(const Probe& probe, const Finding& finding,
                                                  const Trace& trace) {
    // Without optimization lines are exact, but undefined behaviour may do something else.
    auto sighting = replay(probe, finding, trace, Debugging::unoptimized);
    const bool may_be_absent = probe.what == Probe::For::payload_read ||
                               probe.what == Probe::For::fresh_read || probe.what == Probe::For::narrowing ||
                               finding.kind == Kind::realloc_lost_data;
    return sighting || may_be_absent ? sighting : replay(probe, finding, trace, Debugging::symbols);
}

void Replayer::allow_seconds(double seconds) {
    const auto soon = seconds_from_now(seconds);
    plan_.deadline = std::min(soon, last_moment_.value_or(soon));
}

void Replayer::set_patience_for(const Trace& trace) {
    plan_.hang_seconds = hang_seconds_;
    if (trace.largest_request <= fully_checked_size)
        plan_.hang_seconds = plan_.brief_hang_seconds();
}

std::optional<Replayer::Sighting> Replayer::replay(const Probe& probe, const Finding& finding,
                                                   const Trace& trace, Debugging debugging) {
    if (plan_.is_past_deadline() || !build(debugging).program)
        return std::nullopt;
    const Program& built = build(debugging).program.value();
    Job job = job_to_repeat(finding, built, trace, plan_);
    job.watch.probe = probe;
    job.watch.backtraces = true;
    job.heap.watch = false;
    job.check.debug_level = finding.event.place == Place::checkheap ? 2 : std::min(debug_level_, 1);
    Runner runner(built, trace, job, plan_);
    runner.run(finding.step, [&] { return runner.log().size() <= finding.event.request + 1; });

    const bool is_probe = probe.what != Probe::For::nothing;
    const Status& status = runner.status();
    Sighting sighting{is_probe ? status.probed : status.events[static_cast<std::size_t>(finding.kind)]};
    if (sighting.event.happened == 0 || (!is_probe && sighting.event.request != finding.event.request))
        return std::nullopt;
    const bool has_samples = probe.what == Probe::For::loop || probe.what == Probe::For::sleep;
    sighting.backtraces = symbolize(
        built, has_samples ? std::span<const Frames>(status.samples) : std::span(&sighting.event.frames, 1),
        plan_);
    return sighting.backtraces.empty() ? std::nullopt : std::optional(sighting);
}

} // namespace mdriver
