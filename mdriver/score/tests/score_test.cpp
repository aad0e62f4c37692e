#include "mdriver/course/editions.hpp"
#include "mdriver/score/score.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;

namespace {

TraceReport trace(double util, double kops, Weight weight = Weight::both) {
    return {.weight = weight, .ops = 1000, .valid = true, .util = util, .secs = 1 / kops};
}

Report scored(const char* edition, std::vector<TraceReport> traces, bool checkpoint = false) {
    Report report{.traces = std::move(traces)};
    score(report, edition_named(edition), checkpoint);
    return report;
}

} // namespace

TEST_CASE("each edition has its own curve") {
    CHECK(scored("2002", {trace(0.8, 300)}).index.total == Approx(48 + 20));
    CHECK(scored("2011", {trace(0.465, 5000)}).index.total == Approx(30 + 40));
    CHECK(scored("2015", {trace(0.76, 8000)}).index.total == Approx(30.5 + 19.5));
    CHECK(scored("2016", {trace(0.645, 6300)}).index.total == Approx(30 + 20));
    CHECK(scored("2016", {trace(0.565, 5850)}, true).index.total == Approx(10 + 40));
}

TEST_CASE("weights choose what a trace counts for") {
    const Report report =
        scored("2015", {trace(0.5, 100), trace(0.1, 1, Weight::unscored), trace(0.7, 1, Weight::util_only),
                        trace(0.1, 300, Weight::throughput_only)});
    CHECK(report.util.value() == Approx(0.6));
    CHECK(report.kops.value() == Approx(150));
}

TEST_CASE("2016 averages throughput harmonically and takes points for globals") {
    TraceReport longer = trace(0.8, 300);
    longer.ops *= 10;
    longer.secs = 10.0 / 300;
    Report report{.traces = {trace(0.8, 100), longer}, .global_bytes = 128 + 40};
    score(report, edition_named("2016"));
    CHECK(report.kops.value() == Approx(150));
    CHECK(report.penalty == Approx(5));
}

TEST_CASE("one invalid trace zeroes the index but not the correctness points") {
    const Report report = scored("2002", {trace(0.9, 900), {}});
    CHECK(report.index.total == 0);
    CHECK(report.points == Approx(10 + 35 * 0.05));
}
