#pragma once

#include "mdriver/support/text.hpp"
#include "mdriver/support/units.hpp"
#include "mdriver/trace/request.hpp"

#include <string>
#include <vector>

namespace mdriver {

inline constexpr std::uint64_t max_requests = 100'000'000;
inline constexpr std::uint64_t max_live_payload = 1024 * GiB;
/// A trace with more than `max_live_payload` is a giant one, which only an emulated heap can hold.
inline constexpr std::uint64_t max_giant_payload = (std::uint64_t{1} << 61) - 1;

/// Which parts of the score a trace counts for. The values are those of a trace's header.
enum class Weight : std::uint8_t { unscored = 0, both = 1, util_only = 2, throughput_only = 3 };

constexpr bool counts_for_util(Weight weight) {
    return weight == Weight::both || weight == Weight::util_only;
}

constexpr bool counts_for_throughput(Weight weight) {
    return weight == Weight::both || weight == Weight::throughput_only;
}

/// The line of each request. Most follow the one before, so only the jumps are kept.
class LineMap {
public:
    void add(RequestIndex request, std::uint32_t line);
    [[nodiscard]] std::uint32_t line_of(RequestIndex request) const;

private:
    struct Run {
        RequestIndex first;
        std::uint32_t line;
    };
    std::vector<Run> runs_;
};

struct Trace {
    std::string name; ///< The file's name alone.
    std::string path; ///< As the user would write it.
    Weight weight = Weight::both;
    std::uint64_t stated_weight = 1; ///< As the header gives it, for a formula that weighs by it.
    std::vector<Request> requests;
    LineMap lines;
    std::uint64_t peak_payload = 0;
    std::uint64_t largest_request = 0;
    Strings warnings;
    bool is_cut_short = false; ///< It ends before its header says. The last warning tells where.

    [[nodiscard]] bool is_giant() const { return peak_payload > max_live_payload; }
};

} // namespace mdriver
