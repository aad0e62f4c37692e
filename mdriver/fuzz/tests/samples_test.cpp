#include "mdriver/fuzz/targets.hpp"
#include "mdriver/testing/lab.hpp"

using namespace mdriver;

TEST_CASE("each sample is read and each finding of the fuzzer does no harm") {
    const std::vector<fs::path> targets = list_folder(MDRIVER_SOURCE "/mdriver/fuzz/samples");
    REQUIRE(targets.size() == 8);
    for (const fs::path& target : targets) {
        for (const fs::path& sample : list_folder(target)) {
            INFO(sample);
            const bool is_bad = sample.filename().string().starts_with("refused-");
            CHECK(feed(target.filename(), read_file(sample)) == !is_bad);
        }
    }
}
