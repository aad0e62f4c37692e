#include "mdriver/judge/stretches.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;

TEST_CASE("stretches agree with a plain set of bytes") {
    Random random(7);
    Stretches stretches;
    std::string bytes(200, '.');
    for (int step = 0; step < 8000; ++step) {
        const std::uint64_t from = random.below(170);
        const std::uint64_t size = random.below(30);
        const bool adds = random.percent(50);
        const auto held = static_cast<std::uint64_t>(std::count(&bytes[from], &bytes[from + size], 'x'));
        REQUIRE(stretches.overlaps(from, from + size) == (held != 0));
        if (adds)
            stretches.add(from, from + size);
        else
            REQUIRE(stretches.remove(from, from + size) == held);
        bytes.replace(from, size, size, adds ? 'x' : '.');

        std::set<Stretch> expected;
        for (std::size_t at = bytes.find('x'); at != std::string::npos;
             at = bytes.find('x', bytes.find('.', at)))
            expected.insert({bytes.find('.', at) - at, at});
        if (step < 100) // The orders by size start late, and the one for `largest` fills with stale entries.
            continue;
        REQUIRE((stretches.by_size() == expected));
        if (step < 2000 || step > 7000)
            REQUIRE((stretches.largest() == (expected.empty() ? Stretch{} : *expected.rbegin())));
        REQUIRE((stretches.around(from).size != 0) == (bytes[from] == 'x'));
    }
}

TEST_CASE("the largest stretch can be asked for without one byte") {
    const auto exists = [](const Stretch& stretch) { return stretch.size != 20; };
    LargestFirst order;
    for (const Stretch stretch : {Stretch{30, 100}, {20, 50}, {10, 0}, {30, 100}})
        order.add(stretch, 2, exists);
    CHECK(order.largest(exists, 129).size == 10);
    CHECK(order.largest(exists, 130).size == 30);
}
