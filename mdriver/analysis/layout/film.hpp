#pragma once

#include "mdriver/judge/pass.hpp"

namespace mdriver {

using ShotIndex = std::uint32_t;
inline constexpr ShotIndex no_shot = UINT32_MAX;

/// What a traced build did in one pass over a trace. Its sites and widths are in range, whatever the
/// allocator wrote over the reel; its addresses and values may be anything.
struct Film {
    const Trace* trace = nullptr;
    std::uint64_t heap_base = 0;
    std::uint32_t alignment = 8;
    std::vector<Site> sites;
    std::vector<Shot> shots;
    std::vector<LogEntry> log;
    Pass pass;
    bool is_full = false; ///< It ends early for want of room.
    /// A film can be slow to follow, by chance or by forgery, so readers find its end after this moment.
    std::chrono::steady_clock::time_point good_until = std::chrono::steady_clock::time_point::max();

    [[nodiscard]] bool has_expired() const { return std::chrono::steady_clock::now() > good_until; }

    /// Whether the allocator returned from the request, or from mm_init.
    [[nodiscard]] bool completes(RequestIndex request) const;
};

/// Films the last of `steps`, which run in one process.
Film record_film(const Program& traced, const Trace& trace, Job job, const Course& course,
                 const Filming& filming, const std::vector<Step>& steps = {Step::check});

/// Goes through a film a request at a time, from mm_init on.
class FilmReader {
public:
    explicit FilmReader(const Film& film) : film_(film) {}

    /// Returns false at the end.
    bool advance();

    [[nodiscard]] RequestIndex request() const { return request_; }
    [[nodiscard]] ShotIndex begin() const { return begin_; }
    [[nodiscard]] ShotIndex end() const { return end_; }

private:
    const Film& film_;
    RequestIndex request_ = no_request - 1;
    ShotIndex begin_ = 0;
    ShotIndex end_ = 0;
};

/// mm_init comes before request 0.
constexpr bool is_before(RequestIndex one, RequestIndex other) {
    return one + 1 < other + 1;
}

} // namespace mdriver
