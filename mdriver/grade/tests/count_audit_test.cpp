#include "mdriver/evaluate/audit.hpp"
#include "mdriver/grade/tests/class.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a counted score stands on a machine that is slow for everyone") {
    const Score counted{.kops = 50'000, .relative = 1};
    CHECK(compare_with_clock(counted, {.kops = 1000, .relative = 0.8}).empty());
    CHECK(compare_with_clock(counted, {.kops = 12'000, .relative = 0.04}).empty());
    CHECK_THAT(compare_with_clock(counted, {.kops = 8000, .relative = 0.02}), Has("6 times as long"));
}

#ifdef __x86_64__
TEST_CASE("time that the count does not see withholds the score") {
    Class lab;
    lab.write("mdriver.toml",
              "bits = 64\n[traces]\npublic = ['sqlite.rep']\n[score]\ncost = 'count'\ncount_model = 2\n");
    lab.write("class/sound/mm.c", explicit_allocator());
    // Each of these instructions counts as one, and takes as long as hundreds.
    lab.write(
        "class/hidden/mm.c",
        allocator_with({.free = R"(asm volatile("cpuid; cpuid; cpuid" ::: "eax", "ebx", "ecx", "edx");)"}));
    for (const char* run : {"class", ""}) {
        const json rows = lab.grade(run);
        CHECK(rows["sound"]["score"] > 0);
        CHECK(rows["hidden"]["score"].is_null());
        CHECK_THAT(rows["hidden"]["to_do"].dump(), Has("times as long as its counted work"));
    }
    lab.write("adjust.csv", "student,score\nhidden,7\n");
    CHECK(lab.grade("--adjust adjust.csv")["hidden"]["score"] == 7);

    REQUIRE(lab.mdriver("grade class/hidden --platform gradescope -o one --allow-weak-sandbox").code == 0);
    const json result = json::parse(lab.read("one/results.json"));
    CHECK_FALSE(result.contains("leaderboard"));
    CHECK_THAT(result["output"], Has("NOT A GRADE") && Has("A person must look"));
}

TEST_CASE("a class that was begun under the first model of counting stays under it") {
    Class lab;
    fs::remove(lab.path() / "mdriver.toml");
    lab.write("class/a/mm.c", explicit_allocator());
    const std::string flags = "class -f short1.rep --cost count";
    CHECK(lab.grade(flags)["a"]["report"]["count_model"] == 2);
    REQUIRE(lab.shell(R"(sed -i 's/,"has_later_defaults":true//' $(grep -rl has_later_defaults out))").code ==
            0);
    CHECK(lab.grade(flags)["a"]["report"]["count_model"] == 1);
}
#endif
