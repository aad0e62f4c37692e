#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("relative is measured and can be scored on") {
    const Lab lab;
    lab.write("mdriver.toml", "[score]\nthroughput_unit = 'relative'\nthroughput_max = 1000\n");
    const json report = lab.report("-f random.rep");
    REQUIRE(report["relative"] > 0);
    CHECK(report["index"]["thru"].get<double>() == Approx(40 * report["relative"].get<double>() / 1000));
}

#ifdef __x86_64__
TEST_CASE("counted work is the same on every run and changes no placement") {
    const Lab lab;
    lab.write("class/a/mm.c", explicit_allocator());
    for (const std::string flags : {"--mm class/a/mm.c --bits 32", "--mm class/a/mm.c --bits 64",
                                    "--allocator reference", "--allocator best-fit"}) {
        const std::string command = flags + " -f random.rep -f realloc2.rep";
        const json counted = lab.report(command + " --cost count");
        CHECK(counted == lab.report(command + " --cost count"));
        CHECK(counted["util"] == lab.report(command)["util"]);
        CHECK(counted["relative"] > 0);
    }
    REQUIRE(
        lab.mdriver("grade class -o out -f random.rep --bits 32 --cost count --allow-weak-sandbox").code ==
        0);
    CHECK(json::parse(lab.read("out/grades.json"))["submissions"][0]["report"]["kops"] ==
          lab.report("--mm class/a/mm.c -f random.rep --bits 32 --cost count")["kops"]);
}

TEST_CASE("counted work charges for instructions and copied bytes") {
    const Lab lab;
    lab.write("t.rep", "a 0 1000000\nr 0 1000000\n");
    const auto nanoseconds = [&](const Faults& faults) {
        lab.write("mm.c", allocator_with(faults));
        return 1e9 * lab.report("-f t.rep --bits 64 --cost count")["traces"][0]["secs"].get<double>();
    };
    const double plain = nanoseconds({});
    CHECK(plain == Approx(1e6 / 64).epsilon(0.01));
    CHECK(nanoseconds(
              {.init = R"(asm volatile("mov $100000, %%eax; 1: dec %%eax; jnz 1b" ::: "eax", "cc");)"}) -
              plain ==
          Approx(50'000).epsilon(0.01));
}
#endif
