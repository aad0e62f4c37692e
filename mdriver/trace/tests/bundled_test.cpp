#include "mdriver/support/digest.hpp"
#include "mdriver/testing/catch.hpp"
#include "mdriver/trace/bundled.hpp"
#include "mdriver/trace/mix.hpp"
#include "mdriver/trace/workloads.hpp"
#include "mdriver/trace/writer.hpp"

#include <map>

using namespace mdriver;

TEST_CASE("a seed always gives the same trace") {
    CHECK(load_bundled_trace("random.rep").value().requests == random_workload(2400, 32 * KiB, 5).requests);
    CHECK(
        load_bundled_trace("trees.rep").value().requests ==
        mix_workload(20'000, {BlockKind(kinds_of_mix("trees")[0])}, {"ramp", "peak", "plateau"}, 1).requests);
}

TEST_CASE("the bundled traces ask nothing that a 2002 allocator has never seen") {
    for (const Suite& suite : bundled_suites()) {
        for (const std::string& name : suite.traces) {
            const Trace trace = load_bundled_trace(name).value();
            INFO(name);
            CHECK(std::all_of(trace.requests.begin(), trace.requests.end(), [](const Request& request) {
                return (request.verb == Verb::free || request.size != 0) &&
                       (request.verb == Verb::malloc || request.prior != no_request);
            }));
        }
    }
}

TEST_CASE("the suites that are made from recipes never change") {
    const std::map<std::string, std::string> digests{
        {"giant", "d56c6af62c42"},     {"like-2011", "7bbde8a94a6b"}, {"like-2015", "b120b672a005"},
        {"like-2016", "552f2101762e"}, {"lab", "2f305c47a5a9"},       {"corners", "1772bb428777"}};
    for (const Suite& suite : bundled_suites()) {
        if (!digests.contains(suite.name))
            continue;
        Digest digest;
        for (const std::string& name : suite.traces)
            digest.add(name).add(
                format_trace(load_bundled_trace(name).value(), HeaderStyle::weight_and_peak));
        CHECK(digest.hex().substr(0, 12) == digests.at(suite.name));
    }
}
