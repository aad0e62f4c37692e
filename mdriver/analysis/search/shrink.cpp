#include "mdriver/analysis/search/shrink.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/trace/builder.hpp"

#include <algorithm>
#include <set>

namespace mdriver {
namespace {

/// Requests whose ids each stand for one block. Any selection of them can be made a valid trace.
using Draft = std::vector<Request>;

Draft draft_of(const Trace& trace) {
    Draft draft = trace.requests;
    for (RequestIndex index = 0; index < draft.size(); ++index)
        if (draft[index].id != null_id)
            draft[index].id = draft[index].prior == no_request ? index : draft[draft[index].prior].id;
    return draft;
}

/// A realloc whose block was dropped becomes a malloc, so that no form appears that the trace did not have.
Trace trace_of(const Draft& draft) {
    constexpr std::uint32_t first_line = 5;
    TraceBuilder builder("shrunk");
    std::unordered_map<std::uint32_t, std::uint32_t> ids;
    for (const Request& request : draft) {
        const bool is_orphan = request.prior != no_request && !ids.contains(request.id);
        if (is_orphan && !yields_payload(request))
            continue;
        const std::uint32_t id =
            request.id == null_id ? null_id : ids.try_emplace(request.id, ids.size()).first->second;
        builder.add(is_orphan ? Verb::malloc : request.verb, id, request.size,
                    first_line + static_cast<std::uint32_t>(builder.size()));
    }
    return builder.finish();
}

class Shrinker {
public:
    Shrinker(const Program& program, const Trace& trace, const Finding& finding, const Plan& plan,
             const ShrinkOptions& options)
        : program_(program), plan_(plan.waiting_only(as_good_as_hung)), options_(options), finding_(finding),
          function_(function_at(trace, finding.event.request, program.interface)), best_(draft_of(trace)) {}

    Trace run() {
        attempt(best_);
        for (std::size_t before = 0; before != best_.size() && in_time();) {
            before = best_.size();
            drop([](const Draft& draft, std::size_t at) { return std::size_t{draft[at].id}; });
            drop([](const Draft&, std::size_t at) { return at; });
            if (best_.size() <= few)
                drop_pairs();
        }
        if (best_.size() <= few)
            halve_sizes();
        return trace_of(best_);
    }

private:
    static constexpr std::size_t few = 40;
    static constexpr double as_good_as_hung = 0.04; ///< Seconds for one request.

    [[nodiscard]] bool in_time() const { return stopwatch_.seconds() < options_.seconds; }

    [[nodiscard]] bool is_same(const Finding& other, const Trace& trace) const {
        // Which instruction of a library's memcpy faults depends on the size.
        const auto instruction = [](const Finding& crash) {
            return std::min<std::uint64_t>(crash.event.frames[0], UINT32_MAX);
        };
        return other.kind == finding_.kind &&
               (other.kind == Kind::stale_state ||
                function_at(trace, other.event.request, program_.interface) == function_) &&
               (other.kind != Kind::crash || instruction(other) == instruction(finding_));
    }

    /// Keeps `draft`, up to the request that fails, if it fails the same way.
    bool attempt(const Draft& draft) {
        const Trace trace = trace_of(draft);
        if (trace.requests.empty() || !in_time())
            return false;
        for (const Finding& found : check_trace(program_, trace, plan_, options_.debug_level).findings) {
            if (!is_same(found, trace))
                continue;
            best_ = draft_of(trace);
            if (found.kind != Kind::stale_state)
                best_.resize(std::clamp<std::size_t>(found.event.request + 1, 1, best_.size()));
            options_.progress(best_.size());
            return true;
        }
        return false;
    }

    /// Delta debugging: drops runs of units, from half of them down to one.
    void drop(std::size_t (*unit_of)(const Draft&, std::size_t)) {
        const auto list_units = [&] {
            std::set<std::size_t> units;
            for (std::size_t at = 0; at < best_.size(); ++at)
                units.insert(unit_of(best_, at));
            return std::vector(units.begin(), units.end());
        };
        std::vector<std::size_t> units = list_units();
        for (std::size_t run = units.size() / 2; run > 0 && in_time();
             run = std::min(run, units.size()) / 2) {
            for (std::size_t first = 0; first < units.size() && in_time();) {
                const std::size_t last = std::min(first + run, units.size()) - 1;
                Draft draft;
                for (std::size_t at = 0; at < best_.size(); ++at)
                    if (unit_of(best_, at) < units[first] || unit_of(best_, at) > units[last])
                        draft.push_back(best_[at]);
                if (attempt(draft))
                    units = list_units();
                else
                    first += run;
            }
        }
    }

    /// Two blocks may matter only together.
    void drop_pairs() {
        for (std::size_t one = 0; one < best_.size(); ++one) {
            for (std::size_t other = one + 1; other < best_.size(); ++other) {
                if (best_[one].prior != no_request || best_[other].prior != no_request)
                    continue;
                Draft draft = best_;
                std::erase_if(draft, [&](const Request& request) {
                    return request.id == best_[one].id || request.id == best_[other].id;
                });
                attempt(draft);
            }
        }
    }

    void halve_sizes() {
        for (std::size_t at = 0; at < best_.size(); ++at) {
            for (bool smaller = true; smaller && at < best_.size() && best_[at].size > 8;) {
                Draft draft = best_;
                draft[at].size >>= 1;
                smaller = attempt(draft);
            }
        }
    }

    const Program& program_;
    Plan plan_;
    const ShrinkOptions& options_;
    const Finding& finding_;
    std::string function_;
    Draft best_;
    Stopwatch stopwatch_;
};

} // namespace

Trace shrink(const Program& program, const Trace& trace, const Finding& finding, const Plan& plan,
             const ShrinkOptions& options) {
    return Shrinker(program, trace, finding, plan, options).run();
}

} // namespace mdriver
