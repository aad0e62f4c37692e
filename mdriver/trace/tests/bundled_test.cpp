#include "mdriver/testing/catch.hpp"
#include "mdriver/trace/bundled.hpp"
#include "mdriver/trace/workloads.hpp"

using namespace mdriver;

TEST_CASE("the generated traces are what their generators make") {
    for (const Trace& made : generate_bundled_traces()) {
        INFO(made.name);
        CHECK(load_bundled_trace(made.name).value().requests == made.requests);
    }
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
