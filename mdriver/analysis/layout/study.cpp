#include "mdriver/analysis/layout/study.hpp"

#include "mdriver/analysis/layout/learn.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/trace/builder.hpp"

#include <numeric>

namespace mdriver {
namespace {

/// It asks for the simplest things first, since a broken allocator may not get far. Sizes differ enough to
/// tell a block's header from its neighbour's footer, and come again so that blocks share a list.
Trace gentle_opening() {
    constexpr std::array<std::uint64_t, 20> sizes{200, 44,  200, 520, 200, 48,  200, 1030, 204, 41,
                                                  200, 333, 200, 56,  200, 700, 200, 40,   200, 90};
    TraceBuilder trace("probe");
    for (const std::uint64_t size : sizes)
        trace.malloc(size);
    for (const std::uint32_t id : {2, 6, 10, 14, 4, 12, 17})
        trace.free(id);
    for (const std::uint64_t size : {200, 200, 40})
        trace.malloc(size);
    for (const std::uint32_t id : {0, 8, 21, 16, 20})
        trace.free(id);
    return trace.finish();
}

/// A free block that seems to be in no list, and that a search then finds, is in a list that we cannot see.
class HiddenLists {
public:
    void follow(const HeapWatch& watch) {
        const HeapState& heap = watch.heap();
        const RequestIndex request = watch.position().request();
        if (request < heap.recording.log.size() && heap.recording.request(request).verb == Verb::malloc &&
            heap.end == end_ && unlisted_.contains(heap.recording.log[request].address))
            ++found_;
        end_ = heap.end;
        std::erase_if(unlisted_, [&](const auto& each) {
            return !heap.is_free_block(each.first) || heap.blocks.at(each.first).span != each.second;
        });
        for (const Breach& breach : watch.breaches())
            if (breach.rule == Rule::unlisted)
                unlisted_[breach.block] = heap.blocks.at(breach.block).span;
    }

    [[nodiscard]] bool exist() const { return found_ >= 2; }

private:
    std::map<std::uint64_t, std::uint64_t> unlisted_; ///< Spans, by block.
    std::uint64_t end_ = 0;
    std::size_t found_ = 0;
};

} // namespace

Trace with_workout(const Trace& trace, RequestIndex kept, const Workout& workout) {
    TraceBuilder builder("probe");
    std::set<std::uint32_t> held;
    const auto add = [&](Verb verb, std::uint32_t id, std::uint64_t size) {
        builder.add(verb, id, size, static_cast<std::uint32_t>(builder.size() + 1));
    };
    // Ids are numbered afresh, so that there are unused ones for the new blocks.
    std::vector<std::uint32_t> ids;
    for (const Request& request : std::span(trace.requests).first(kept)) {
        ids.push_back(request.prior != no_request ? ids[request.prior]
                                                  : static_cast<std::uint32_t>(ids.size()));
        add(request.verb, request.verb == Verb::free && request.prior == no_request ? null_id : ids.back(),
            request.size);
        held.erase(ids.back());
        if (yields_payload(request))
            held.insert(ids.back());
    }
    std::vector<std::uint32_t> live(held.begin(), held.end());
    Random random(workout.seed);
    const std::size_t requests = workout.requests;
    const std::size_t wave = requests > 1000 ? 300 : requests / 3; // The heap fills and drains in turn.
    for (std::size_t made = 0; made < requests || !live.empty(); ++made) {
        const std::uint64_t size = random.skewed(1, random.percent(85) ? 600 : 12'000);
        if (made < requests && (live.empty() || random.percent(made / wave % 2 == 0 ? 62 : 35))) {
            add(Verb::malloc, live.emplace_back(static_cast<std::uint32_t>(builder.size())), size);
            continue;
        }
        std::swap(live[random.below(live.size())], live.back());
        if (workout.resizes && made < requests && random.percent(25)) {
            add(Verb::realloc, live.back(), size);
            continue;
        }
        add(Verb::free, live.back(), 0);
        live.pop_back();
    }
    return builder.finish();
}

Trace main_probe() {
    const Trace opening = gentle_opening();
    return with_workout(opening, static_cast<RequestIndex>(opening.requests.size()), {.requests = 900});
}

Study::Study(const Program& traced, const Plan& plan, Trace probe) : probe_(std::move(probe)) {
    const auto count = static_cast<RequestIndex>(probe_.requests.size());
    recording_ = record_run(traced, probe_, job_for(traced, probe_, plan), plan,
                            {.last = count, .in_full = count + 1});
}

std::optional<BlockFormat> Study::format(const Recording* other) const {
    Recordings recordings{&recording_};
    if (other != nullptr && !recording_.pass.is_sound())
        recordings.push_back(other);
    auto format = learn_tags(recordings);
    if (!format)
        return format;
    format->links = learn_links(recordings, *format);
    if (format->used.mask == 0 && format->links.slots.empty())
        return std::nullopt;
    const RuleSet broken = habits(*format, other);
    for (const Rule rule : {Rule::bad_size, Rule::swallowed, Rule::no_such_block, Rule::live_but_free})
        if (broken.contains(rule) && (rule == Rule::bad_size || recording_.pass.is_sound()))
            return std::nullopt;
    return format;
}

RuleSet Study::habits(const BlockFormat& format, const Recording* other) const {
    constexpr std::size_t again_and_again = 12;
    constexpr std::size_t long_life = 400;
    constexpr std::size_t short_life = 20;
    const bool is_sound = recording_.pass.is_sound();
    std::map<Rule, std::set<RequestIndex>> breakers;
    HeapWatch watch(recording_, format);
    HiddenLists hidden;
    while (watch.step()) {
        hidden.follow(watch);
        for (const Breach& breach : watch.breaches())
            if (!breach.is_harmless_unread || breach.rule == Rule::no_prologue)
                breakers[breach.rule].insert(breach.request);
    }
    RuleSet broken;
    for (const auto& [rule, requests] : breakers)
        if (is_sound || (requests.size() >= again_and_again && recording_.log.size() > long_life))
            broken.insert(rule);
    if (hidden.exist())
        broken.insert(Rule::unlisted);
    // If the headers seem wrong from the start and yet the allocator lives long, the format is what is wrong.
    // The exception is a size that is off by 4, which the allocator masks off.
    const bool has_odd_size = ranges::any_of(watch.breaches(), [&](const Breach& breach) {
        return breach.rule == Rule::bad_size && (watch.heap().tag_at(breach.partner).value_or(0) & 4) != 0;
    });
    if (watch.is_lost() && !has_odd_size && is_before(watch.position().request(), 2) &&
        std::max(recording_.log.size(), other != nullptr ? other->log.size() : 0) > short_life)
        broken.insert(Rule::bad_size);
    return broken;
}

} // namespace mdriver
