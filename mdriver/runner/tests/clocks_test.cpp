#include "mdriver/runner/clocks.hpp"
#include "mdriver/testing/lab.hpp"

#include <cmath>

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a clock that is too coarse to time a pass is noticed") {
    using By = Timekeeping::By;
    const auto ticking = [](double step) {
        return [step, reads = 0]() mutable { return step * std::floor(++reads / 3.0); };
    };
    CHECK(choose_timekeeping(ticking(1e-9), ticking(0.01)).by == By::cpu);
    const Timekeeping coarse = choose_timekeeping(ticking(0.01), ticking(1e-9));
    CHECK(coarse.by == By::wall);
    CHECK_THAT(coarse.note(), Has("steps of 10 ms") && Has("wall clock"));
    CHECK_THAT(choose_timekeeping(ticking(0), ticking(1e-9)).note(), Has("does not count CPU time"));
    CHECK(choose_timekeeping(ticking(0.01), ticking(0.004)).by == By::nothing);
}

TEST_CASE("the wall clock gives every trace a Kops and says that it was used") {
    const Lab lab;
    const json report =
        json::parse(lab.shell("MDRIVER_CLOCK=wall mdriver -f short1.rep -f random.rep --json -").out);
    for (const json& trace : report["traces"])
        CHECK((trace["kops"] > 0 && trace["kops"] <= 1e6));
    CHECK(report["relative"] > 0);
    CHECK_THAT(report["notes"].dump(), Has("wall clock"));
}
