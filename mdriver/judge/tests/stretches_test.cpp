#include "mdriver/judge/stretches.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;

TEST_CASE("stretches agree with a plain set of bytes") {
    Random random(7);
    Stretches stretches;
    std::string bytes(200, '.');
    for (int step = 0; step < 2000; ++step) {
        const std::uint64_t from = random.below(170);
        const std::uint64_t size = random.below(30);
        const bool adds = random.percent(50);
        const auto held = static_cast<std::uint64_t>(std::count(&bytes[from], &bytes[from + size], 'x'));
        if (adds)
            stretches.add(from, from + size);
        else
            REQUIRE(stretches.remove(from, from + size) == held);
        bytes.replace(from, size, size, adds ? 'x' : '.');

        std::set<Stretch> expected;
        for (std::size_t at = bytes.find('x'); at != std::string::npos;
             at = bytes.find('x', bytes.find('.', at)))
            expected.insert({bytes.find('.', at) - at, at});
        REQUIRE((stretches.by_size() == expected));
        REQUIRE((stretches.around(from).size != 0) == (bytes[from] == 'x'));
    }
}
