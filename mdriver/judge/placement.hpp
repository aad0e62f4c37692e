#pragma once

#include "mdriver/judge/finding.hpp"
#include "mdriver/judge/sparse_bitset.hpp"
#include "mdriver/runner/runner.hpp"

namespace mdriver {

/// Judges where the blocks of a log were put. It needs nothing but the log, and believes nothing in it
/// that it has not checked.
class PlacementJudge {
public:
    PlacementJudge(const Trace& trace, const Job& job, const Course& course, const Interface& interface);

    /// Judges the entries that are new since the last call, up to the first error. Returns false after one.
    bool advance(Log log);

    /// The first of each kind.
    [[nodiscard]] const Findings& findings() const { return findings_; }

    [[nodiscard]] std::uint64_t heap_size() const { return heap_size_; }

    /// The request that failed to allocate, at which a pass ends whatever the course's severities.
    [[nodiscard]] std::optional<RequestIndex> null_at() const { return null_at_; }

private:
    void judge(Log log, RequestIndex index);
    void judge_block(Log log, RequestIndex index, std::uint64_t address);
    void release(Log log, RequestIndex block);
    [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> edges(std::uint64_t address,
                                                                std::uint64_t size) const;
    void add_outside_heap(RequestIndex index, std::uint64_t address);
    void add_overlap(Log log, RequestIndex index, std::uint64_t address);
    Finding* add(Kind kind, RequestIndex index, std::uint64_t address, std::string_view what);

    const Trace& trace_;
    const Job& job_;
    const Course& course_;
    const Interface& interface_;
    unsigned unit_shift_;
    SparseBitset edges_; ///< Each live block's first unit as an even number, and its last as an odd one.
    std::vector<bool> placed_;
    std::uint64_t heap_size_ = 0;
    std::optional<RequestIndex> null_at_;
    bool failed_ = false;
    Findings findings_;
};

} // namespace mdriver
