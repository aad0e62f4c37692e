#include "allocators/spec.hpp"
#include "mdriver/course/editions.hpp"
#include "mdriver/evaluate/rules.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/catch.hpp"
#include "mdriver/testing/samples.hpp"
#include "mdriver/toolchain/built_in.hpp"

using namespace mdriver;

TEST_CASE("every combination passes the judge and its own checker") {
    const Strings specs = allocators::every_combination();
    REQUIRE(specs.size() >= 1 + 3 + 54 + 2 * 162);
    Random random(1);
    for (const std::string& policies : specs) {
        for (const char* edition : {"2011", "2016"}) {
            const Strings sizes{"", "chunk=16,initial=0", "least=32,chunk=256", "initial=64,least=64"};
            const std::string spec =
                policies.starts_with("reference")
                    ? policies
                    : policies + (contains(policies, ":") ? "," : ":") + sizes[random.below(sizes.size())];
            const std::uint64_t seed = random.next();
            const Plan plan(edition_named(edition));
            const Program program = built_in_program(spec, plan.course);
            const TraceOutcome outcome =
                check_trace(program, testing::random_trace(seed, 600, 3000), plan, 2);
            INFO(spec << " in " << edition << " with seed " << seed);
            REQUIRE((outcome.findings.empty() ? "" : outcome.findings[0].message).empty());
            REQUIRE(outcome.finished);
            REQUIRE_FALSE(probe_calloc(program, plan));
        }
    }
}
