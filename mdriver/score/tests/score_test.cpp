#include "mdriver/course/editions.hpp"
#include "mdriver/course/settings.hpp"
#include "mdriver/score/advice.hpp"
#include "mdriver/score/report.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;

namespace {

TraceMeasurement trace(double util, double kops, Weight weight = Weight::both) {
    return {.weight = weight,
            .ops = 1000,
            .peak_payload = 1000,
            .valid = true,
            .heap_size = static_cast<std::uint64_t>(1000 / util),
            .plain_util = util,
            .secs = 1 / kops};
}

Score scored(const char* edition, std::vector<TraceMeasurement> traces) {
    return score_of({.traces = std::move(traces)}, edition_named(edition));
}

Course changed(const char* edition, std::string_view toml) {
    Course course = edition_named(edition);
    apply_settings(course, parse_settings(toml, "test"), "test");
    return course;
}

} // namespace

TEST_CASE("each edition has its own curve") {
    CHECK(scored("2002", {trace(0.8, 300)}).index.total == Approx(48 + 20));
    CHECK(scored("2011", {trace(0.465, 5000)}).index.total == Approx(30 + 40));
    CHECK(scored("2015", {trace(0.76, 8000)}).index.total == Approx(30.5 + 19.5));
    CHECK(scored("2016", {trace(0.645, 6300)}).index.total == Approx(30 + 20));
}

TEST_CASE("a checkpoint has a curve of its own, unless the course has none") {
    const Measurement measured{.traces = {trace(0.565, 5850)}};
    Course course = edition_named("2016");
    course.use_checkpoint();
    CHECK(score_of(measured, course).index.total == Approx(10 + 40));

    Course without = changed("2016", "score.has_checkpoint = false\nresults.early = 'checkpoint'");
    without.use_checkpoint();
    CHECK(score_of(measured, without).index.total == score_of(measured, edition_named("2016")).index.total);
    CHECK(score_of(measured, without).results == Results{{"early", 1}});
}

TEST_CASE("weights choose what a trace counts for") {
    const Score score =
        scored("2015", {trace(0.5, 100), trace(0.1, 1, Weight::unscored), trace(0.7, 1, Weight::util_only),
                        trace(0.1, 300, Weight::throughput_only)});
    CHECK(score.util.value() == Approx(0.6));
    CHECK(score.kops.value() == Approx(150));
}

TEST_CASE("2016 averages throughput harmonically and takes points for globals") {
    TraceMeasurement longer = trace(0.8, 300);
    longer.ops *= 10;
    longer.secs = 10.0 / 300;
    const Score score =
        score_of({.traces = {trace(0.8, 100), longer}, .global_bytes = 128 + 40}, edition_named("2016"));
    CHECK(score.kops.value() == Approx(150));
    CHECK(score.penalty == Approx(5));
}

TEST_CASE("one invalid trace zeroes the index but not the correctness points") {
    const Score score = scored("2002", {trace(0.9, 900), {}});
    CHECK(score.index.total == 0);
    CHECK(score.points == Approx(10 + 35 * 0.05));
}

TEST_CASE("a course's own measure of utilization leaves the measurement as it was") {
    const Course own = changed("2002", "trace_results.util = 'util / 2'");
    const Report report = report_on({.traces = {trace(0.8, 600)}}, own);
    CHECK(report.score.traces[0].util == 0.4);
    CHECK(report.score.index.total == Approx(24 + 40));
    CHECK(score_of(report, own).util == 0.4);
    CHECK(score_of(report, edition_named("2002")).util == 0.8);
}

TEST_CASE("what tuning gains follows the course's curve, also where tuning is an error") {
    Measurement measured{.traces = {trace(0.9, 600)},
                         .findings = {{Kind::trace_tuned, Severity::warning, "tuned"}}};
    measured.traces[0].twin_util = 0.5;
    CHECK(report_on(measured, edition_named("2002")).tuned_gain.value() == Approx(24));
    CHECK_THAT(report_on(measured, changed("2002", "score.util_points = 10")).findings[0].message,
               Has("tuned, which gains at least 4.0 points"));

    measured.findings[0].severity = Severity::error;
    measured.traces[0].valid = false;
    const Report failed = report_on(measured, edition_named("2002"));
    CHECK(failed.score.index.total == 0);
    CHECK(failed.tuned_gain.value() == Approx(24));
}

TEST_CASE("a timing that would not settle is noted only where it can move the score") {
    const auto notes = [](double kops) {
        return report_on({.spread = 0.2, .traces = {trace(0.9, kops)}}, edition_named("2002")).notes;
    };
    CHECK_THAT(notes(300).at(0), Has("a spread of 20%, or 4.0 points"));
    CHECK(notes(6000).empty());
}

TEST_CASE("advice prices a loss by scoring the smaller heap") {
    Measurement measured{.traces = {trace(0.5, 300)}};
    Account& account =
        measured.traces[0].account.emplace(Account{std::vector<Loss>(cause_names.size()), 1000});
    account[Cause::not_merged] = {Cause::not_merged, 1000, 750};
    const Advice advice = advise(measured, edition_named("2002"));
    REQUIRE(advice.by_cause.size() == 1);
    CHECK(advice.by_cause[0].gain.points == Approx(60 * (0.8 - 0.5)));
    CHECK(advice.speed_points == Approx(20));
}
