#include "mdriver/course/editions.hpp"
#include "mdriver/judge/trace_timing.hpp"
#include "mdriver/testing/catch.hpp"
#include "mdriver/testing/samples.hpp"
#include "mdriver/toolchain/built_in.hpp"

using namespace mdriver;

TEST_CASE("a time limit that passes while memory is prepared is no fault of the machine") {
    Course course = edition_named("2002");
    course.heap_limit = GiB;
    Plan plan(course);
    plan.deadline = seconds_from_now(0);
    const Trace trace = testing::random_trace(1, 10, 100);
    TraceOutcome outcome{.heap_size = 400 * MiB};
    CHECK_NOTHROW(add_timed_pass(outcome, built_in_program("explicit", course), {&trace, 1}, plan));
}
