#include "mdriver/judge/placement.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/catch.hpp"
#include "mdriver/testing/samples.hpp"

#include <map>

using namespace mdriver;

namespace {

using Verdict = std::optional<std::pair<Kind, RequestIndex>>;

/// Compares every new block with every live one.
Verdict judge_naively(const Trace& trace, Log log, std::uint64_t alignment) {
    std::map<RequestIndex, std::uint64_t> live;
    for (RequestIndex index = 0; index < log.size(); ++index) {
        const std::uint64_t size = trace.requests[index].size;
        const std::uint64_t start = log[index].address;
        const std::uint64_t end = high_heap_base + log[index].heap_size;
        live.erase(trace.requests[index].prior);
        if (size == 0)
            continue;
        if (start < high_heap_base || start >= end)
            return {{Kind::outside_heap, index}};
        if (start % alignment != 0)
            return {{Kind::misaligned, index}};
        if (start + size > end)
            return {{Kind::outside_heap, index}};
        for (const auto& [other, other_size] : live)
            if (start < log[other].address + other_size && log[other].address < start + size)
                return {{Kind::overlap, index}};
        live[index] = size;
    }
    return std::nullopt;
}

/// Blocks packed end to end, with now and then one put somewhere else.
std::vector<LogEntry> careless_log(const Trace& trace, std::uint64_t alignment, Random& random) {
    std::vector<LogEntry> log;
    std::uint64_t heap_size = 0;
    for (const Request& request : trace.requests) {
        std::uint64_t offset = heap_size;
        heap_size += allocators::round_up(request.size, alignment);
        if (random.percent(2))
            offset = random.below(heap_size / alignment + 3) * alignment - alignment;
        if (random.below(400) == 0)
            offset += random.below(alignment);
        log.push_back({request.size == 0 ? 0 : high_heap_base + offset, heap_size});
    }
    return log;
}

} // namespace

TEST_CASE("the judge agrees with a naive one on random logs") {
    std::map<std::string_view, int> seen;
    for (std::uint64_t seed = 0; seed < 1500; ++seed) {
        Random random(seed);
        const Trace trace = testing::random_trace(seed, 80, seed % 2 == 0 ? 40 : 300'000);
        const Course course{.alignment = seed % 3 == 0 ? 16U : 8U};
        const Job job{.heap = {.base = high_heap_base, .limit = GiB}};
        const std::vector<LogEntry> log = careless_log(trace, course.alignment, random);

        PlacementJudge judge(trace, job, course, course.interface);
        judge.advance(Log(log).first(random.below(log.size())));
        judge.advance(log);
        Verdict verdict;
        if (!judge.findings().empty())
            verdict = {judge.findings()[0].kind, judge.findings()[0].event.request};
        INFO("seed " << seed);
        REQUIRE((verdict == judge_naively(trace, log, course.alignment)));
        ++seen[verdict ? name_of(verdict->first) : "sound"];
    }
    for (const char* outcome : {"sound", "overlap", "misaligned", "outside-heap"})
        CHECK(seen[outcome] > 20);
}
