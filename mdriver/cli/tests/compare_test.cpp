#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("compare reports files and sweeps and peers in the order asked") {
    const Lab lab;
    lab.write("plain.c", explicit_allocator());
    const json reports =
        lab.report("compare plain.c explicit:fit=first/best libc -f random.rep -f coalescing.rep")["reports"];
    REQUIRE(reports.size() == 4);
    CHECK(reports[2]["allocator"] == "explicit:fit=best");
    CHECK(reports[0]["util"] == reports[1]["util"]);
    CHECK(reports[2]["util"] > reports[1]["util"]);
    CHECK(reports[3]["util"].is_null());
    CHECK(reports[3]["kops"] > 0);
    CHECK(reports[0]["traces"][0]["reasons"]["growths"] == reports[1]["traces"][0]["reasons"]["growths"]);
    CHECK_FALSE(reports[0]["traces"][0]["reasons"].contains("splits"));
}

TEST_CASE("the reasons account for the whole heap") {
    const Lab lab;
    lab.write("t.rep", "a 0 20\na 1 8\nf 0\nf 1\n");
    CHECK(lab.report("compare implicit -f t.rep")["reports"][0]["traces"][0]["reasons"] == json::parse(R"({
        "tags": 32, "padding": 4, "free": 4048, "searches": 2, "examined": 3, "splits": 2, "merges": 2,
        "growths": 0, "needless_growth": 0, "realloc_moves": 0, "bytes_moved": 0})"));
}

TEST_CASE("an allocator that runs out of heap does not stop a comparison") {
    const Outcome outcome = Lab().mdriver("compare bump explicit -f coalescing.rep -f short1.rep --csv -");
    CHECK(outcome.code == 1);
    CHECK_THAT(outcome.err, Has("no heap") && Has("--heap-limit") && Has("66*"));
    CHECK_THAT(outcome.out, Has("bump,coalescing.rep,no,") && Has("explicit,coalescing.rep,yes,0.66"));
}

TEST_CASE("list and blocks show what is built in") {
    const Lab lab;
    CHECK_THAT(lab.mdriver("list").out, Has("buddy") && Has("deferred") && Has("2016") && Has("classic"));
    lab.write("t.rep", tiny_trace);
    CHECK_THAT(lab.mdriver("blocks implicit -f t.rep --line 1").out,
               Has("12         32  used\n        44       4064  free"));
    CHECK(lab.mdriver("blocks implicit -f t.rep --line 9").code == 2);
}
