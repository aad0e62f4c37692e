#include "mdriver/judge/trace_check.hpp"
#include "mdriver/testing/built.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a pass ends at its first error, and goes on after a warning") {
    const Built built(allocator_with({.malloc = "if (count == 2) p += 4; if (count == 3) return last;"}));
    const Trace trace = built.trace(tiny_trace);
    const auto found_with = [&](Severity misaligned) {
        Job job = job_for(built.program(), trace, built.plan);
        job.severities.set(Kind::misaligned, misaligned);
        Strings found;
        for (const Finding& finding :
             fresh_pass(built.program(), trace, job, built.plan, Step::check).findings)
            found.push_back(std::string(name_of(finding.kind)) + " at " + std::to_string(finding.line));
        return found;
    };
    CHECK(found_with(Severity::error) == Strings{"misaligned at 2"});
    CHECK(found_with(Severity::warning) == Strings{"misaligned at 2", "overlap at 3"});
    CHECK(found_with(Severity::ignore) == Strings{"overlap at 3"});
}

TEST_CASE("a run with a deadline waits less once the allocator has hung") {
    const Built built(allocator_with({.free = "for (;;) {}"}));
    const Trace trace = built.trace(tiny_trace);
    Plan plan = built.plan.waiting_only(0.2);
    plan.after_hang = std::make_shared<AfterHang>(0.1);
    const auto message = [&] {
        return fresh_pass(built.program(), trace, job_for(built.program(), trace, plan), plan, Step::check)
            .findings.at(0)
            .message;
    };
    CHECK_THAT(message(), Has("within 0.2 s"));
    CHECK_THAT(message(), Has("within 0.1 s"));
}

TEST_CASE("every kind of finding has one row, and a page describes it") {
    const std::string page = project_file("docs/findings.md");
    for (std::size_t number = 0; number < kind_table.size(); ++number) {
        const auto kind = static_cast<Kind>(number);
        CHECK(kind_names.at(number) == name_of(kind));
        CHECK_THAT(page, Has("`" + std::string(name_of(kind)) + "`"));
    }
}
