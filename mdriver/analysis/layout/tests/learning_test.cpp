#include "mdriver/analysis/layout/heap_watch.hpp"
#include "mdriver/analysis/layout/study.hpp"
#include "mdriver/testing/built.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

BlockFormat layout_of(const std::string& source) {
    const Built traced(source, Debugging::traced);
    return Study(traced.program(), traced.plan).format().value();
}

} // namespace

TEST_CASE("a recorded run shows boundary tags") {
    const BlockFormat format = layout_of(design("next_fit"));
    CHECK(format.width == 4);
    CHECK(format.size_before == 4);
    CHECK(format.used == TagBit{1, true});
    CHECK((format.free_footers && format.used_footers && format.has_epilogue));
    CHECK(format.links.slots.empty());
    CHECK_FALSE(format.is_guess);
}

TEST_CASE("a recorded run shows a bit for the block before, and two links") {
    const BlockFormat format = layout_of(design("previous_bit"));
    CHECK(format.width == 8);
    CHECK(format.previous_used == TagBit{2, true});
    CHECK((format.free_footers && !format.used_footers));
    CHECK(format.links.slots == std::vector{0, 8});
    CHECK(format.links.are_pointers());
}

TEST_CASE("the learned checker finds the request that left a footer wrong") {
    const BlockFormat format = layout_of(design("next_fit"));
    const auto wrong_footers = [&](const std::string& source) {
        const Built traced(source, Debugging::traced);
        const Trace trace = traced.trace("a 0 64\na 1 64\na 2 64\nf 1\nf 0\n");
        const Recording recording = record_run(
            traced.program(), trace, job_for(traced.program(), trace, traced.plan), traced.plan, {});
        std::vector<RequestIndex> requests;
        for (HeapWatch watch(recording, format); watch.step();)
            for (const Breach& breach : watch.breaches())
                if (breach.rule == Rule::footer_differs)
                    requests.push_back(breach.request);
        return requests;
    };
    CHECK(wrong_footers(design("next_fit")).empty());
    CHECK(wrong_footers(with_mistake(design("next_fit"), "PUT(FTRP(bp), PACK(size, 0)); /* the far end",
                                     "/*")) == std::vector<RequestIndex>{4});
}
