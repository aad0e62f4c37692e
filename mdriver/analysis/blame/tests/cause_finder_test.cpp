#include "mdriver/analysis/blame/cause_finder.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/testing/built.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a search for a cause names suspects, or says that it had no time") {
    const std::string source = with_mistake(explicit_allocator(), "unlist(block + size);", "");
    const Built built(source);
    const Trace trace = with_workout({}, 0, {300});
    const Finding failure = *first_error(check_trace(built.program(), trace, built.plan).findings);
    const auto explain = [&](double seconds) {
        const BuiltAllocator allocator = built.allocator();
        Replayer replayer(allocator, built.plan, 1);
        replayer.allow_seconds(seconds);
        CauseFinder finder(allocator, replayer);
        Finding finding = failure;
        finder.find_cause(finding, trace);
        finder.admit_if_cut_short(finding);
        return finding.explanation;
    };
    const Explanation found = explain(3600);
    CHECK(found.damaged_at.value() <= failure.event.request);
    CHECK_FALSE(found.suspects.empty());
    CHECK(explain(-1).cause == Strings{"not known, as the search for it ran out of time"});
}
