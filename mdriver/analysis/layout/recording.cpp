#include "mdriver/analysis/layout/recording.hpp"

namespace mdriver {

namespace {

void cut_at_long_request(Recording& recording) {
    constexpr std::size_t longest = 20'000;
    std::size_t marker = 0;
    for (std::size_t at = 0; at < recording.actions.size(); ++at) {
        if (recording.actions[at].of == Action::Of::request) {
            marker = at;
        } else if (at - marker > longest) {
            if (const std::uint64_t request = recording.actions[marker].value; request < recording.log.size())
                recording.log.resize(request);
            else if (marker == 0) // It is mm_init.
                recording.log.clear();
            recording.actions.resize(at);
            recording.is_full = true;
        }
    }
}

} // namespace

bool Recording::completes(RequestIndex request) const {
    if (request != no_request)
        return request < log.size();
    return !log.empty() || ranges::any_of(actions, [](const Action& action) {
        return action.of == Action::Of::request && action.value != no_request;
    });
}

Recording record_run(const Program& traced, const Trace& trace, Job job, const Plan& plan,
                     const Tracing& tracing, const std::vector<Step>& steps) {
    constexpr double longest_life = 30;
    constexpr double grace = 3;
    job.watch.tracing = tracing;
    job.watch.tracing.is_on = true;
    job.watch.tracing.earlier_passes = static_cast<std::uint32_t>(steps.size() - 1);
    job.check.debug_level = std::min(job.check.debug_level, 1);
    Runner runner(traced, trace, job, plan);
    Recording recording{.trace = &trace, .heap_base = job.heap.base, .alignment = plan.course.alignment};
    for (const Step step : steps) {
        if (step == Step::time)
            runner.run(Step::prepare);
        recording.pass = run_pass(runner, step);
    }

    const ActionBuffer& buffer = runner.record<ActionBuffer>();
    recording.is_full = buffer.is_full != 0;
    recording.log.assign(runner.log().begin(), runner.log().end());
    recording.sites.assign(buffer.sites.begin(),
                           buffer.sites.begin() +
                               std::clamp<std::size_t>(buffer.site_count, 1, buffer.sites.size()));
    recording.actions.assign(buffer.actions.begin(),
                             buffer.actions.begin() +
                                 std::min<std::size_t>(buffer.action_count, buffer.actions.size()));
    for (std::uint32_t site = 0; site < recording.sites.size(); ++site)
        if (recording.sites[site].caller >= site)
            recording.sites[site].caller = 0;
    std::erase_if(recording.actions, [&](const Action& action) {
        return action.site >= recording.sites.size() || action.width > 8 || action.of > Action::Of::growth;
    });
    cut_at_long_request(recording);
    if (plan.sandboxed || plan.deadline)
        recording.good_until = seconds_from_now(std::min(longest_life, plan.seconds_left() + grace));
    return recording;
}

bool RecordingReader::advance() {
    const auto is_marker = [&](ActionIndex at) { return recording_.actions[at].of == Action::Of::request; };
    ++request_;
    begin_ = end_;
    if ((request_ != no_request && request_ >= recording_.trace->requests.size()) || recording_.has_expired())
        return false;
    // A request that ran none of the allocator's code has no marker, but is in the log.
    if (end_ == recording_.actions.size() || recording_.actions[end_].value != request_)
        return request_ != no_request && request_ < recording_.log.size();
    for (begin_ = ++end_; end_ < recording_.actions.size() && !is_marker(end_);)
        ++end_;
    return true;
}

std::vector<ActionIndex> RecordingReader::actions(Action::Of kind) const {
    std::vector<ActionIndex> found;
    for (ActionIndex at = begin_; at < end_; ++at)
        if (recording_.actions[at].of == kind)
            found.push_back(at);
    return found;
}

} // namespace mdriver
