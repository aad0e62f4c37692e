#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

#ifdef __x86_64__
TEST_CASE("in a new lab each step of the chapter pays, and no small change to the starter does") {
    for (const std::string edition : {"2002", "2016"}) {
        const Lab lab;
        REQUIRE(lab.mdriver("init . --edition " + edition).code == 0);
        const auto index = [&](const std::string& flags) {
            const json report = lab.report(flags);
            REQUIRE(report["valid"] == true);
            return report["index"]["total"].get<double>();
        };
        double last = index("");
        for (const std::string& spec :
             words("implicit explicit segregated:fit=best "
                   "segregated:fit=best,footers=free,realloc=full,initial=0,chunk=256 reference")) {
            INFO(edition << " " << spec);
            const double before = std::exchange(last, index("--allocator " + spec));
            CHECK(last >= before + 4);
        }
        CHECK(index("--allocator bump") == 0);
        CHECK(index("--allocator implicit:fit=best,footers=free,realloc=full") <
              index("--allocator explicit"));

        const std::string starter = lab.read("mm.c");
        const double least_list = index("--allocator implicit");
        for (const auto& [line, change] :
             {std::pair{"capacity *= 2", "capacity += (capacity / 4 + 15) & ~15UL"},
              {"capacity == capacity", "capacity >= capacity"},
              {"void* moved =",
               "if (ptr && size && size <= ((header*)ptr - 1)->capacity) return ptr; void* moved ="}}) {
            lab.write("mm.c", with_mistake(starter, line, change));
            CHECK(index("") < least_list);
        }
    }
}
#endif

TEST_CASE("a new lab checks the corners without scoring them") {
    const Lab lab;
    REQUIRE(lab.mdriver("init .").code == 0);
    const json report = lab.report("--allocator segregated");
    for (const json& trace : report["traces"])
        CHECK((trace["weight"] == 0) == trace["name"].get<std::string>().starts_with("corner-"));
    CHECK(report["traces"].size() == 18);
    CHECK(report["points"].get<double>() == Approx(20 + 0.35 * report["index"]["total"].get<double>()));
    CHECK_THAT(lab.read("README.md"), Has("20 points for valid traces") && !Has("@"));
}

TEST_CASE("init fills no folder that holds other things") {
    const Lab lab;
    lab.write("thesis.tex", "");
    const Outcome outcome = lab.mdriver("init .");
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, Has("thesis.tex"));
    CHECK(list_folder(lab.path()).size() == 1);
    lab.write("repository/.git/HEAD", "");
    lab.write("repository/README.md", "mine");
    CHECK(lab.mdriver("init repository").code == 0);
    CHECK(lab.read("repository/stock/README.md") == "mine");
}

TEST_CASE("a hand-in to a folder that is not there fails") {
    const Lab lab;
    const Outcome outcome = lab.shell("mdriver init . && make handin HANDINDIR=mistyped");
    CHECK(outcome.code != 0);
    CHECK_THAT(outcome.err, Has("Nothing was handed in"));
    CHECK_FALSE(fs::exists(lab.path() / "mistyped"));
}

TEST_CASE("a converted lab keeps the course's targets and its -Werror") {
    const Lab lab;
    lab.write("config.h", "#define AVG_LIBC_THRUPUT 1\n#define ANSWER 42\n");
    lab.write("Makefile",
              "CFLAGS = -Wall -Werror -Wno-sign-compare\nmdriver: mdriver.o mm.o\n\t$(CC) -o mdriver $^\n"
              "test: mdriver\n\t./mdriver -g -f short1.rep\ntool: tool.c config.h\n\t$(CC) -o tool tool.c\n"
              "handin:\n\t@echo uploaded\nclean:\n\trm -f tool\n");
    lab.write("tool.c", "#include \"config.h\"\nint main(void) { return ANSWER; }\n");
    lab.write("mm.c", explicit_allocator());
    REQUIRE(lab.mdriver("init .").code == 0);
    CHECK_THAT(lab.shell("make test").out, Has("correct:1"));
    CHECK(lab.shell("make tool && ./tool").code == 42);
    CHECK_THAT(lab.shell("make handin").out, Has("uploaded"));
    CHECK(lab.shell("make clean && test ! -e tool && test ! -e mdriver").code == 0);
    CHECK(lab.shell("make nonsense").code != 0);
    lab.write("mm.c", explicit_allocator() + "void f(void) { int unused; }\n");
    CHECK(kinds(lab.report("-f short1.rep")) == "build-failed");
}
