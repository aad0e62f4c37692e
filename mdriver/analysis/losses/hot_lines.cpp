#include "mdriver/analysis/losses/hot_lines.hpp"

#include "mdriver/source/statements.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/parallel.hpp"

#include <algorithm>

namespace mdriver {
namespace {

using Does = Spot::Does;

constexpr std::size_t verbs = std::tuple_size_v<Profile>;

constexpr std::array<const char*, verbs> ideas_for_loops{
    "Look at fewer blocks: list only the free ones, keep a list for each range of sizes, and stop at a good "
    "fit.",
    "Move blocks less often, and copy them with memcpy.",
    "Free a block without a search: find its neighbours by their tags, and keep sorted lists short.",
    "Set up less before the first request."};

/// The spots that one trace reached, for each verb.
using Reached = std::array<std::vector<Spot>, verbs>;

Reached profile(const Program& program, const Trace& trace, const Plan& plan) {
    Job job = job_for(program, trace, plan);
    job.check.debug_level = 0;
    job.watch.profiles = true;
    Runner runner(program, trace, job, plan);
    runner.run(Step::check);
    Reached reached;
    for (std::size_t verb = 0; verb < verbs && runner.finished(); ++verb)
        for (const Spot& spot : runner.record<Profile>()[verb])
            if (spot.times != 0 && spot.does <= Does::grow)
                reached[verb].push_back(spot);
    return reached;
}

/// A step is a stretch of code without branches, which takes about a nanosecond.
double steps_of(const Spot& spot, memlib::GrowthCost charged) {
    constexpr double bytes_per_step = 32;
    constexpr double steps_per_system_call = 300;
    constexpr double steps_per_new_byte = 0.25; // A page fault for every 4096.
    const auto times = static_cast<double>(spot.times);
    const auto bytes = static_cast<double>(spot.bytes);
    if (spot.does != Does::grow || charged == memlib::GrowthCost::none)
        return times + (spot.does == Does::copy ? bytes / bytes_per_step : 0);
    return charged == memlib::GrowthCost::sbrk ? times * steps_per_system_call : bytes * steps_per_new_byte;
}

enum class Part : std::uint8_t { function, loop, copy, growth };

struct Work {
    double share = 0;
    std::array<double, verbs> share_by_verb{};
    std::array<double, verbs> per_request{}; ///< Turns of a loop, bytes copied, or growths.
};

class Tally {
public:
    Tally(const BuiltAllocator& allocator, std::map<std::uint64_t, Backtrace> frames,
          memlib::GrowthCost charged)
        : text_(allocator.sources), statements_(text_), frames_(std::move(frames)),
          charged_(charged), verb_names_{"malloc", "realloc", "free",
                                         allocator.program().interface.name_of("init")} {}

    void add(const Trace& trace, const Reached& reached, double share) {
        std::array<double, verbs> requests{0, 0, 0, 1};
        for (const Request& request : trace.requests)
            ++requests[static_cast<std::size_t>(request.verb)];
        double steps = 0;
        for (const auto& spots : reached)
            for (const Spot& spot : spots)
                steps += steps_of(spot, charged_);
        for (std::size_t verb = 0; verb < verbs; ++verb) {
            std::map<Work*, std::pair<double, double>> own; // Its share, and its amount.
            for (const Spot& spot : reached[verb]) {
                const Owner owner = owner_of(spot);
                auto& [part, amount] = own[&works_[owner]];
                part += share * steps_of(spot, charged_) / steps;
                amount =
                    owner.second == Part::loop
                        ? std::max(amount, static_cast<double>(spot.times))
                        : amount + static_cast<double>(owner.second == Part::copy ? spot.bytes : spot.times);
            }
            // The amount is that of the traces where the work is, so it is weighted by the share.
            for (const auto& [work, done] : own) {
                work->share += done.first;
                work->share_by_verb[verb] += done.first;
                work->per_request[verb] += done.first * done.second / std::max(requests[verb], 1.0);
            }
        }
    }

    [[nodiscard]] std::vector<HotLine> ranked() const {
        constexpr std::size_t most = 10;
        std::vector<HotLine> lines;
        for (const auto& [owner, work] : works_)
            if (owner.first.line != 0 && work.share > 0)
                lines.push_back(describe_work(owner, work));
        ranges::stable_sort(lines, std::greater(), &HotLine::share);
        lines.resize(std::min(lines.size(), most));
        return lines;
    }

private:
    using Owner = std::pair<SourceLocation, Part>;

    /// A helper of a line or two works for whatever it was inlined into.
    Owner owner_of(const Spot& spot) {
        const auto [known, is_new] = owners_.try_emplace(spot.code);
        if (!is_new)
            return known->second;
        const Backtrace& frames = frames_[spot.code - 1];
        const bool costs_itself =
            spot.does == Does::copy || (spot.does == Does::grow && charged_ != memlib::GrowthCost::none);
        Owner& owner = known->second;
        for (const SourceLocation& frame : frames) {
            const FunctionDefinition* function = statements_.function(frame);
            if (function == nullptr && &frame != &frames.back())
                continue;
            owner = {frame, spot.does == Does::copy ? Part::copy : Part::growth};
            if (costs_itself)
                break;
            const int loop = statements_.loop_around(frame);
            owner.first.line = loop != 0 ? loop : function != nullptr ? function->first_line : frame.line;
            owner.second = loop != 0 ? Part::loop : Part::function;
            if (loop != 0 || (function != nullptr && function->statements > 4))
                break;
        }
        return owner;
    }

    [[nodiscard]] HotLine describe_work(const Owner& owner, const Work& work) const {
        constexpr double long_loop = 20;
        const auto verb =
            static_cast<std::size_t>(ranges::max_element(work.share_by_verb) - work.share_by_verb.begin());
        const double amount = work.per_request[verb] / work.share_by_verb[verb];
        HotLine line{text_.shown(owner.first), work.share};
        if (owner.second == Part::loop) {
            line.doing = formatted("its loop takes {:.{}f} steps for each {}", amount, amount < 10 ? 1 : 0,
                                   verb_names_[verb]);
            if (amount >= long_loop)
                line.idea = ideas_for_loops[verb];
        } else if (owner.second == Part::copy) {
            const bool resizes = verb == static_cast<std::size_t>(Verb::realloc);
            line.doing = formatted("it copies {}{} for each {}", resizes ? "" : "or sets ",
                                   format_size(static_cast<std::uint64_t>(amount)), verb_names_[verb]);
            if (resizes)
                line.idea = "Move blocks less often: grow a block where it is.";
        } else if (owner.second == Part::growth) {
            line.doing = formatted(
                "it grows the heap {:.2g} times for each {}, and this course's memlib is slow at that",
                amount, verb_names_[verb]);
            if (charged_ == memlib::GrowthCost::sbrk)
                line.idea = "Grow the heap less often, by more.";
        }
        return line;
    }

    SourceText text_;
    Statements statements_;
    std::map<std::uint64_t, Backtrace> frames_;
    memlib::GrowthCost charged_;
    std::array<std::string, verbs> verb_names_;
    std::map<std::uint64_t, Owner> owners_;
    std::map<Owner, Work> works_;
};

} // namespace

std::vector<HotLine> find_hot_lines(const BuiltAllocator& allocator, std::span<const Trace> traces,
                                    std::span<const double> shares, const Plan& plan,
                                    memlib::GrowthCost charged, unsigned threads) {
    constexpr std::size_t most_spots = 20'000;
    const auto program =
        build_allocator(allocator.sources, allocator.home, {allocator.bits, Debugging::profiled}).program;
    if (!program)
        return {};
    std::vector<Reached> reached(traces.size());
    for_each_index(traces.size(), threads, [&](std::size_t trace) {
        if (shares[trace] > 0)
            reached[trace] = profile(*program, traces[trace], plan);
    });
    std::set<std::uint64_t> calls;
    for (const Reached& each : reached)
        for (const auto& spots : each)
            for (const Spot& spot : spots)
                if (calls.size() < most_spots)
                    calls.insert(spot.code - 1);
    Tally tally(allocator, look_up(*program, calls, plan), charged);
    for (std::size_t trace = 0; trace < traces.size(); ++trace)
        tally.add(traces[trace], reached[trace], shares[trace]);
    return tally.ranked();
}

} // namespace mdriver
