#include "mdriver/grade/tests/class.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/sandbox/process.hpp"

#include <sys/syscall.h>

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a new lab builds and scores and hands in") {
    for (const std::string edition : {"2002", "2016"}) {
        const Lab lab;
        const Outcome outcome =
            lab.shell("mdriver init lab --edition " + edition +
                      " && cd lab && make && ./mdriver -V && make handin TEAM=x && make handin TEAM=x");
        INFO(outcome.out << outcome.err);
        CHECK(outcome.code == 0);
        CHECK_THAT(outcome.out, Has("Perf index") && !Has("WARNING"));
        CHECK(is_file(lab.path() / "lab/handin/x-2-mm.c"));
        CHECK(lab.mdriver("init lab").code == 2);
    }
}

TEST_CASE("a converted lab scores as it did and keeps every file") {
    const Lab lab;
    const std::string config = "#define TRACEDIR \"/gone/\"\n#define DEFAULT_TRACEFILES \"t.rep\"\n#define "
                               "UTIL_WEIGHT .9\n#define AVG_LIBC_THRUPUT 1\n";
    lab.write("config.h", config);
    lab.write("Makefile",
              "CFLAGS = -m32 -DSPARE=32\nmdriver: mdriver.o mm.o\n\t$(CC) $(CFLAGS) -o mdriver $^\n");
    lab.write("driver.pl", "old");
    lab.write("mm.c", allocator_with({.globals = "#include \"config.h\"", .init = "mem_sbrk(SPARE);"}));
    lab.write("tracefiles/t.rep", tiny_trace);
    const json before = lab.report("");
    REQUIRE(lab.mdriver("init .").code == 0);
    const json after = lab.report("");
    CHECK(after["index"] == before["index"]);
    CHECK(after["bits"] == before["bits"]);
#ifdef __x86_64__
    CHECK(after["bits"] == 32);
#endif
    CHECK(lab.read("stock/config.h") == config);
    CHECK(lab.read("stock/driver.pl") == "old");
    CHECK_THAT(lab.shell("./driver.pl -g").out, Has("correct:1"));
}

TEST_CASE("each package gives the score that grade gives") {
    Class lab;
    lab.write("class/a/mm.c", explicit_allocator());
    const json score = lab.grade()["a"]["score"];
    REQUIRE(score > 20);

    const Outcome gradescope =
        lab.shell("mdriver package gradescope -o g.zip --allow-weak-sandbox && mkdir g && cd g && "
                  "unzip -q ../g.zip -d source && cp -r ../class/a submission && source/run_autograder");
    INFO(gradescope.err);
    const json results = json::parse(lab.read("g/results/results.json"));
    CHECK(results["score"] == score);
    CHECK(results["output_format"] == "text");
    CHECK(results["tests"][1]["name"] == "hidden trace 1");

    const Outcome autolab =
        lab.shell("mkdir a && mdriver package autolab -o a/autograde.tar --allow-weak-sandbox && cd a && "
                  "mv autograde-Makefile Makefile && cp ../class/a/mm.c . && make");
    CHECK(json::parse(split(trim(autolab.out), '\n').back())["scores"]["Autograded Score"] == score);

    lab.shell("mdriver package prairielearn -o p.zip --allow-weak-sandbox --time-limit 60 && unzip -q p.zip "
              "-d p && "
              "cp -r class/a p/student && p/tests/run.sh");
    CHECK(json::parse(lab.read("p/results/results.json"))["score"] == Approx(score.get<double>() / 55));
    CHECK(json::parse(lab.read("p/info.json"))["externalGradingOptions"]["timeout"] == 60);
}

TEST_CASE("a package for another processor than the platforms' is warned about") {
    CHECK(platform_warning("x86_64").empty());
    CHECK_THAT(platform_warning("aarch64"), Has("built for aarch64") && Has("run x86-64"));
}

TEST_CASE("a package's set-up installs a compiler only where there is none") {
    const Class lab;
    REQUIRE(lab.shell("mdriver package gradescope -o g.zip && unzip -q g.zip -d source && mkdir bin && "
                      "for name in bash chmod objcopy; do ln -s $(command -v $name) bin; done")
                .code == 0);
    const std::string set_up = "PATH=$PWD/bin AUTOGRADER_SOURCE=source bash source/setup.sh";
    CHECK_THAT(lab.shell(set_up).err, Has("no C compiler"));
    write_file(lab.path() / "bin/dnf", "#!/bin/sh\necho dnf \"$@\"\n", true);
    CHECK_THAT(lab.shell(set_up).out, Has("dnf install -y gcc"));
    write_file(lab.path() / "bin/cc",
               "#!/bin/sh\nexec " + shell_word(find_program("gcc").string()) + " \"$@\"\n", true);
    const Outcome with_compiler = lab.shell(set_up);
    CHECK(with_compiler.code == 0);
    CHECK(with_compiler.out.empty());
}

TEST_CASE("a lab takes the driver for its own processor") {
    const Lab lab;
    REQUIRE(lab.shell("mdriver init lab && cp lab/bin/mdriver lab/bin/mdriver-other").code == 0);
    CHECK(lab.shell("cd lab && make -s && readlink mdriver").out == "bin/mdriver\n");
    CHECK(lab.shell("cd lab && make -s MACHINE=other && readlink mdriver").out == "bin/mdriver-other\n");
    CHECK_THAT(lab.shell("cd lab && PATH=/usr/bin:/bin make -s MACHINE=third").err, Has("bin/mdriver-third"));
}

TEST_CASE("debug says at once where gdb cannot work") {
    const Lab lab;
    lab.write("mm.c", crashing());
    // The sanitizer's search for leaks needs ptrace too.
    const Outcome outcome = lab.shell("ASAN_OPTIONS=detect_leaks=0 " + lab.without_calls({SYS_ptrace}) +
                                      "mdriver debug -f short1.rep");
    CHECK(outcome.code == 3);
    CHECK_THAT(outcome.err, Has("native dev container"));
}
