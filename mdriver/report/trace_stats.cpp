#include "mdriver/report/trace_stats.hpp"

#include "mdriver/analysis/losses/blocks.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace mdriver {
namespace {

/// Counts by powers of two.
class Histogram {
public:
    void add(std::uint64_t value) { ++counts_[value <= 1 ? 0 : std::bit_width(value - 1)]; }

    [[nodiscard]] std::string format(const std::string& title) const {
        constexpr std::uint64_t widest = 40;
        const std::uint64_t most = *ranges::max_element(counts_);
        Rows rows{{title, "count"}};
        for (std::size_t power = 0; power < counts_.size(); ++power) {
            if (counts_[power] == 0)
                continue;
            const std::string bar((counts_[power] * widest + most - 1) / most, '#');
            rows.push_back({formatted("up to {}", std::uint64_t{1} << power), std::to_string(counts_[power]),
                            formatted("{:{}}", bar, widest)});
        }
        return most == 0 ? "" : "\n" + format_table(rows);
    }

private:
    std::array<std::uint64_t, 64> counts_{};
};

/// The utilization of an allocator that wastes nothing but what `alignment` forces it to.
double best_util(const Trace& trace, std::uint64_t alignment) {
    const auto padded = [&](RequestIndex at) { return rounded_up(trace.requests[at].size, alignment); };
    const std::uint64_t peak = peak_of(trace, padded).bytes;
    return peak == 0 ? 1 : static_cast<double>(trace.peak_payload) / static_cast<double>(peak);
}

} // namespace

std::string format_trace_stats(const Trace& trace) {
    std::array<std::uint64_t, 4> verbs{};
    Histogram sizes;
    Histogram lives;
    std::vector<RequestIndex> born(trace.requests.size());
    std::int64_t blocks = 0;
    std::int64_t most_blocks = 0;
    for (RequestIndex index = 0; index < trace.requests.size(); ++index) {
        const Request& request = trace.requests[index];
        const bool had_block = request.prior != no_request && yields_payload(trace.requests[request.prior]);
        ++verbs[static_cast<std::size_t>(request.verb)];
        born[index] = had_block ? born[request.prior] : index;
        blocks += int{yields_payload(request)} - int{had_block};
        most_blocks = std::max(most_blocks, blocks);
        if (request.verb != Verb::free)
            sizes.add(request.size);
        if (had_block && !yields_payload(request))
            lives.add(index - born[index]);
    }
    return printable(trace.path) + "\n" +
           format_table({{"requests", formatted("{}: {} malloc, {} realloc, {} free", trace.requests.size(),
                                                verbs[0], verbs[1], verbs[2])},
                         {"peak payload", count_of(trace.peak_payload, "byte")},
                         {"largest request", count_of(trace.largest_request, "byte")},
                         {"live blocks", formatted("{} at most, {} never freed", most_blocks, blocks)},
                         {"best util", formatted("{:.1f}% aligned to 8, {:.1f}% aligned to 16",
                                                 100 * best_util(trace, 8), 100 * best_util(trace, 16))}},
                        2) +
           sizes.format("size in bytes") + lives.format("life in requests");
}

} // namespace mdriver
