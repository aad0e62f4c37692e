#include "mdriver/evaluate/evaluate.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"
#include "mdriver/trace/bundled.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("relative is measured and can be scored on") {
    const Lab lab;
    lab.write("mdriver.toml", "[score]\nthroughput_unit = 'relative'\nthroughput_max = 1000\n");
    const json report = lab.report("-f random.rep");
    REQUIRE(report["relative"] > 0);
    CHECK(report["index"]["thru"].get<double>() == Approx(40 * report["relative"].get<double>() / 1000));
}

TEST_CASE("several threads may each time an allocator") {
    const std::array traces{load_bundled_trace("sqlite.rep").value()};
    std::vector<Report> reports(8);
    for_each_index(reports.size(), 4, [&](std::size_t at) {
        reports[at] = evaluate({built_in_subject("reference")}, Plan(Course{}), traces).at(0);
    });
    for (const Report& report : reports)
        CHECK(report.score.relative > 0);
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

TEST_CASE("counted work does not depend on the bytes that test realloc") {
    const Lab lab;
    const auto count = [&] { return lab.report("-f t.rep --bits 64 --cost count"); };
    lab.write("t.rep", "a 0 64\nr 0 64\nr 0 64\nr 0 64\nr 0 64\n");
    lab.write("mm.c",
              allocator_with({.realloc = "for (size_t at = 0; at < keep; at++) for (volatile int turn = "
                                         "((unsigned char*)old)[at]; turn > 0; turn--) {}"}));
    const json first = count();
    REQUIRE(first["valid"] == true);
    CHECK(first == count());
    CHECK(first == count());

    // One byte of each block is sampled, and one in eight falls where this allocator looks.
    std::string many_blocks;
    for (int id = 0; id < 20; ++id)
        many_blocks += formatted("a {0} 64\nr {0} 64\n", id);
    lab.write("t.rep", many_blocks);
    lab.write("mm.c", allocator_with({.realloc = "if (keep > 8 && *(long*)old == 0) keep = 0;"}));
    CHECK(count()["valid"] == false);
}

TEST_CASE("a course file that names no model of counting keeps the first") {
    const Lab lab;
    lab.write("mdriver.toml", "[score]\ncost = 'count'\n");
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
    CHECK(lab.report("-f t.rep --bits 64")["count_model"] == 1);
    lab.write("mdriver.toml", "[score]\ncount_model = 3\n");
    CHECK_THAT(lab.mdriver("").err, Has("mdriver.toml:2") && Has("newer mdriver"));
}

TEST_CASE("counted work charges for each thing that takes a processor time") {
    const Lab lab;
    lab.write("t.rep", "a 0 1000000\nr 0 1000000\n");
    const auto nanoseconds = [&](const std::string& init) {
        lab.write("mm.c", allocator_with(
                              {.globals = "#include <stdio.h>\nstatic volatile unsigned n;", .init = init}));
        const json report = lab.report("-f t.rep --bits 64 --cost count");
        CHECK(report["count_model"] == 2);
        return 1e9 * report["traces"][0]["secs"].get<double>();
    };
    const double plain = nanoseconds("");
    CHECK(plain == Approx(0.014 * 1e6).epsilon(0.01));
    CHECK(nanoseconds(R"(asm volatile("mov $100000, %%eax; 1: dec %%eax; jnz 1b" ::: "eax", "cc");)") -
              plain ==
          Approx(0.08 * 200'000).epsilon(0.01));
    CHECK(nanoseconds(R"(char s[9]; for (int i = 0; i < 1000; i++) n += snprintf(s, 9, "%d", i);)") - plain ==
          Approx(40 * 1000).epsilon(0.05));

    const auto walk = [&](const std::string& line) {
        return nanoseconds(
            "volatile char* h = mem_sbrk(1 << 22); for (unsigned i = 0, x = 1; i < 100000; i++) "
            "{ x = x * 1664525 + 1013904223; h[64 * (" +
            line + ")] = (char)x; }");
    };
    const double cached = walk("i % 256");
    CHECK(walk("i % 65536") - cached == Approx(1.1 * 100'000).epsilon(0.1));
    CHECK(walk("x >> 16") - cached == Approx(5 * 100'000).epsilon(0.1));

    const auto branch = [&](const std::string& bit) {
        return nanoseconds(
            "for (unsigned i = 0, x = 1; i < 100000; i++) { x = x * 1664525 + 1013904223; n = x; if (" + bit +
            ") n = 1; }");
    };
    CHECK(branch("x >> 31") - branch("i & 1") == Approx(5.8 * 50'000).epsilon(0.25));
}

TEST_CASE("the meter keeps the flags and the stack that code relies on") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.init = R"(char* h = mem_sbrk(64); long kept; char over;
        asm volatile("movq $77, -8(%%rsp); movl $0x7fffffff, %%eax; addl $1, %%eax; movb $0, (%2); jz 1f; 1: seto %1; movq -8(%%rsp), %0"
                     : "=&r"(kept), "=&q"(over) : "D"(h) : "eax", "cc", "memory");
        if (kept != 77 || !over) return -1;)"}));
    CHECK(lab.report("-f short1.rep --bits 64 --cost count")["valid"] == true);
}

TEST_CASE("what cannot be counted is scored by the clock as an estimate") {
    const Lab lab;
    lab.write("mdriver.toml", "[score]\ncost = 'count'\n");
    CHECK(lab.report("-f random.rep")["estimate"] == false);
    const json report = lab.report("-f random.rep -l");
    CHECK(report["estimate"] == true);
    CHECK(report["cost"] == "time");
    CHECK_THAT(lab.mdriver("compare explicit libc -f random.rep").out, Has("an estimate by the clock"));
    CHECK(lab.mdriver("-f random.rep -l --cost count").code == 2);
}
#else
TEST_CASE("where work cannot be counted a run estimates and grade refuses") {
    const Lab lab;
    lab.write("mdriver.toml", "[score]\ncost = 'count'\n");
    lab.write("class/a/mm.c", explicit_allocator());
    CHECK(lab.report("-f random.rep")["estimate"] == true);
    CHECK(lab.mdriver("grade class -o out --allow-weak-sandbox").code == 3);
    CHECK_FALSE(is_file(lab.path() / "out/grades.csv"));
}
#endif

TEST_CASE("only a student's score with speed to spare rests on one timed pass") {
    const Lab lab;
    // No replay but a timed one leaves the first payload as zeros.
    lab.write("t.rep", "a 0 16\nf 0\n");
    const fs::path marks = lab.path() / "marks";
    lab.write("mm.c", allocator_with({.globals = "#include <fcntl.h>\n#include <unistd.h>",
                                      .free = "if (!*(long*)p) (void)!write(open(\"" + marks.string() +
                                              "\", O_WRONLY | O_APPEND), \"x\", 1);"}));
    const auto passes = [&](const std::string& most) {
        lab.write("marks", "");
        lab.write("mdriver.toml",
                  "bits = 64\n[score]\nthroughput_unit = 'relative'\nthroughput_max = " + most + "\n");
        CHECK(lab.report("-f t.rep")["spread"] > 0);
        return lab.read("marks").size();
    };
    CHECK(passes("1e-9") == 1);
    CHECK(passes("1e9") >= 2);
}
