#include "mdriver/analysis/layout/study.hpp"
#include "mdriver/analysis/losses/accountant.hpp"
#include "mdriver/judge/trace_check.hpp"
#include "mdriver/testing/built.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("the losses and the peak payload add up to the heap") {
    const Built built(design(GENERATE("next_fit", "segregated", "previous_bit")));
    const Accountant accountant(built.allocator(), built.plan);
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        const Trace trace = with_workout({}, 0, {300, seed});
        const TraceOutcome outcome = check_trace(built.program(), trace, built.plan);
        const Account account = accountant.examine(trace, outcome).account.value();
        std::uint64_t bytes = trace.peak_payload;
        for (const Loss& loss : account.losses)
            bytes += loss.bytes;
        CHECK(bytes == outcome.heap_size);
        CHECK_FALSE(account.is_from_addresses);
        CHECK(account[Cause::leak].bytes == 0);
    }
}
