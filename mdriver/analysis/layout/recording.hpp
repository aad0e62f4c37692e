#pragma once

#include "mdriver/judge/pass.hpp"

namespace mdriver {

using ActionIndex = std::uint32_t;
inline constexpr ActionIndex no_action = UINT32_MAX;

/// What a traced build did in one pass over a trace. Its sites and widths are in range, whatever the
/// allocator wrote over the buffer; its addresses and values may be anything.
struct Recording {
    const Trace* trace = nullptr;
    std::uint64_t heap_base = 0;
    std::uint32_t alignment = 8;
    std::vector<Site> sites;
    std::vector<Action> actions;
    std::vector<LogEntry> log;
    Pass pass;
    bool is_full = false; ///< It ends early for want of room.
    /// Readers stop at this moment, since a long or forged recording could take too long to follow.
    std::chrono::steady_clock::time_point good_until = std::chrono::steady_clock::time_point::max();

    [[nodiscard]] bool has_expired() const { return std::chrono::steady_clock::now() > good_until; }

    [[nodiscard]] const Request& request(RequestIndex index) const { return trace->requests[index]; }

    /// The payload that a free or a realloc was passed, or 0.
    [[nodiscard]] std::uint64_t block_passed_to(RequestIndex index) const {
        const RequestIndex prior = index < trace->requests.size() ? request(index).prior : no_request;
        return prior < log.size() ? log[prior].address : 0;
    }

    /// The address of the code that made an action, and the site of the call that it was made in.
    [[nodiscard]] std::uint32_t code_of(ActionIndex at) const { return sites[actions[at].site].code; }
    [[nodiscard]] std::uint32_t call_of(ActionIndex at) const { return sites[actions[at].site].caller; }

    /// Whether the allocator returned from the request, or from mm_init.
    [[nodiscard]] bool completes(RequestIndex request) const;
};

/// Records the last of `steps`, which run in one process.
Recording record_run(const Program& traced, const Trace& trace, Job job, const Plan& plan,
                     const Tracing& tracing, const std::vector<Step>& steps = {Step::check});

/// Goes through a recording a request at a time, from mm_init on.
class RecordingReader {
public:
    explicit RecordingReader(const Recording& recording) : recording_(recording) {}

    /// Returns false at the end.
    bool advance();

    [[nodiscard]] RequestIndex request() const { return request_; }
    [[nodiscard]] ActionIndex begin() const { return begin_; }
    [[nodiscard]] ActionIndex end() const { return end_; }

    /// The request's actions of one kind.
    [[nodiscard]] std::vector<ActionIndex> actions(Action::Of kind) const;

private:
    const Recording& recording_;
    RequestIndex request_ = no_request - 1;
    ActionIndex begin_ = 0;
    ActionIndex end_ = 0;
};

/// mm_init comes before request 0.
constexpr bool is_before(RequestIndex one, RequestIndex other) {
    return one + 1 < other + 1;
}

} // namespace mdriver
