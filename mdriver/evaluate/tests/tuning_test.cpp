#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"
#include "mdriver/trace/bundled.hpp"
#include "mdriver/trace/twin.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

std::string with_sizes_changed(const std::string& code) {
    return replace_all(explicit_allocator(),
                       "    const uint32_t wanted =", code + "\n    const uint32_t wanted =");
}

const std::string tuned_to_binary = "if (size == 448) size = 512; if (size == 112) size = 128;";

} // namespace

TEST_CASE("a twin keeps the relations between sizes") {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const Trace trace = random_trace(seed, 40, 100);
        const Trace twin = make_twin(trace, seed, GiB);
        const auto holds = [&](const Trace& in, std::size_t a, std::size_t b, std::size_t c) {
            return std::uint64_t{in.requests[a].size} + in.requests[b].size <= in.requests[c].size;
        };
        bool kept = true;
        for (std::size_t a = 0; a < 40; ++a) {
            for (std::size_t b = 0; b < 40; ++b) {
                kept &= (trace.requests[a].size < trace.requests[b].size) ==
                        (twin.requests[a].size < twin.requests[b].size);
                for (std::size_t c = 0; c < 40; ++c)
                    kept &= !holds(trace, a, b, c) || holds(twin, a, b, c);
            }
        }
        CHECK(kept);
        CHECK(twin.peak_payload > trace.peak_payload);
        const auto pairs = make_twin(load_bundled_trace("coalescing.rep").value(), seed, GiB).requests;
        CHECK(2 * std::uint64_t{pairs[0].size} == std::uint64_t{pairs[4].size});
    }
}

TEST_CASE("finding: trace-tuned") {
    const Lab lab;
    lab.write("mm.c", with_sizes_changed(tuned_to_binary));
    const json binary = lab.report("--twins");
    REQUIRE(kinds(binary) == "trace-tuned");
    CHECK_THAT(binary["findings"][0]["summary"].get<std::string>(),
               Has("in binary.rep, binary2.rep, which gains"));
    CHECK(binary["tuned_gain"].get<double>() == Approx(4.2).margin(0.5));

    lab.write(
        "mm.c",
        replace_all(with_sizes_changed("if (size == 512 && size_of(base + 16) == CHUNK) size = 614784;"),
                    "    char* moved =",
                    "if (ptr && size && size_of(ptr) >= size + TAGS) return ptr;\nchar* moved ="));
    CHECK_THAT(lab.report("--twins -f realloc.rep")["findings"].dump(), Has("sizes in realloc.rep"));
}

TEST_CASE("no honest allocator is called tuned") {
    const Lab lab;
    lab.write("rounds.c",
              with_sizes_changed(
                  "if (size < 1024) { size_t power = 8; while (power < size) power *= 2; size = power; }"));
    const json reports = lab.report(
        "compare rounds.c buddy explicit:realloc=next/full,initial=64 next-fit:realloc=full segregated "
        "--twins --heap-limit 64M -f binary.rep -f binary2.rep -f realloc2.rep -f coalescing.rep");
    for (const json& report : reports["reports"])
        CHECK(kinds(report).empty());
}

TEST_CASE("grade shows tuning or scores on secret twins") {
    const Lab lab;
    lab.write("class/a/mm.c", with_sizes_changed(tuned_to_binary));
    const auto report = [&](const std::string& course) {
        lab.write("mdriver.toml", course);
        REQUIRE(lab.mdriver("grade class -o out -f binary.rep --allow-weak-sandbox").code == 0);
        return json::parse(lab.read("out/grades.json"))["submissions"][0]["report"];
    };
    CHECK(report("")["util"] > 0.9);
    CHECK_THAT(lab.read("out/grades.csv"), Has(",trace-tuned,2"));
    CHECK(report("[twins]\nscored = true\nseed = 'only we know'\n")["util"] < 0.6);
}
