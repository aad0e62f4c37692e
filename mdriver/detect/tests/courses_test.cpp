// Each shape of course, as a small folder. The drivers here are only read, never built.

#include "mdriver/grade/tests/class.hpp"
#include "mdriver/sandbox/process.hpp"

#include <cmath>

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// A driver that totals the traces' figures into `u` and `kops`, and then does `scoring`.
std::string driver_with(const std::string& scoring, const std::string& before = "") {
    return "#include \"config.h\"\nstatic int errors = 0;\n" + before + R"(
static double part(double x, double lo, double hi) { if (x < lo) return 0; return x > hi ? 1 : (x - lo) / (hi - lo); }
int main(int argc, char** argv) {
    int autograder = 0, passed = 0, n;
    double all_secs = 0, all_ops = 0, u = 0, perfindex = 0;
    while ((n = getopt(argc, argv, "g")) != EOF) autograder = 1;
    for (n = 0; n < num_tracefiles; n++) replay(&stats[n], mm_malloc);
    for (n = 0; n < num_tracefiles; n++) {
        passed += stats[n].valid;
        if (!stats[n].valid) continue;
        u += stats[n].util;
        all_secs += stats[n].secs;
        all_ops = all_ops + stats[n].ops;
    }
    u /= num_tracefiles;
    double kops = all_ops / all_secs / 1000;
    if (errors > 0) { puts("failed"); return 1; }
)" + scoring +
           "\n}\n";
}

const std::string usual_scoring =
    R"(double a = UTIL_WEIGHT * u, b = (1 - UTIL_WEIGHT) * fmin(1, kops * 1000 / AVG_LIBC_THRUPUT);
perfindex = 100 * (a + b);
printf("Perf index = %.0f (util) + %.0f (thru) = %.0f/100\n", 100 * a, 100 * b, perfindex);)";

/// A folder whose one trace has a util of exactly 1/2 under `allocator_with`, and where any speed earns full
/// marks.
class CourseFolder : public Class {
public:
    explicit CourseFolder(
        const std::string& config = "#define AVG_LIBC_THRUPUT 1\n#define UTIL_WEIGHT .6\n") {
        fs::remove(path() / "mdriver.toml");
        write("config.h", "#define TRACEDIR \"traces/\"\n#define DEFAULT_TRACEFILES \"t.rep\"\n" + config);
        write("traces/t.rep", "a 0 16\na 1 16\nf 0\nf 1\n");
        write("mm.c", sound());
        write("class/a/mm.c", sound());
    }

    [[nodiscard]] std::string last_line(const std::string& flags = "") const {
        return split(trim(mdriver(flags).out), '\n').back();
    }
};

const std::string ramps =
    "#define MIN_SPACE 0.25\n#define MAX_SPACE 0.75\n#define MIN_SPEED 0\n#define MAX_SPEED 1\n";

} // namespace

TEST_CASE("a driver that scores as its edition does raises no doubt") {
    CourseFolder lab;
    lab.write("mdriver.c", driver_with(usual_scoring));
    CHECK(lab.report("")["score_doubt"] == nullptr);
    CHECK(lab.last_line() == "Perf index = 30 (util) + 40 (thru) = 70/100");
    lab.write("mdriver.c", driver_with(replace_all(usual_scoring, "Perf index =", "Your index is")));
    CHECK(lab.last_line() == "Your index is 30 (util) + 40 (thru) = 70/100");
    CHECK(lab.grade()["a"]["score"] == 20 + 26.25);
}

TEST_CASE("a driver's own formula is read and must be accepted before it grades") {
    CourseFolder lab;
    lab.write("mdriver.c", driver_with(R"(perfindex = 90 * part(u, 0.2, 0.7) * part(kops, 0, 0.001);
        printf("Index: %5.1f\n", perfindex);
        if (perfindex < 50) printf("Points: 0\n"); else printf("Points: %d\n", (int)(perfindex / 4));)"));
    const Outcome outcome = lab.mdriver("");
    CHECK_THAT(outcome.out, Has("scores as no edition or preset does") && Has("Index:  54.0\nPoints: 13\n"));
    for (const char* command : {"grade class -o out", "init .", "package gradescope -o g.zip"}) {
        const Outcome refused = lab.mdriver(command);
        CHECK(refused.code == 2);
        CHECK_THAT(refused.err, Has("--edition driver"));
    }
    CHECK(lab.grade("class --edition driver")["a"]["score"] == 13);
    CHECK(lab.last_line("--edition 2002") == "Perf index = 30 (util) + 40 (thru) = 70/100");
    REQUIRE(lab.mdriver("init . --edition driver").code == 0);
    CHECK(lab.last_line() == "Points: 13");
    CHECK(lab.report("")["score_doubt"] == nullptr);
}

TEST_CASE("a score that cannot be followed is never printed in silence") {
    const CourseFolder lab;
    const std::string other_util =
        "double eval_mm_util() { return max_total_size / (mem_heapsize() + 99); }\n";
    for (const std::string& driver :
         {driver_with(R"(printf("Score = %f\n", curve(u));)"), driver_with(""),
          driver_with("adjust(&u);" + usual_scoring), driver_with("while (u < 1) u *= 2;" + usual_scoring),
          driver_with(usual_scoring, other_util)}) {
        lab.write("mdriver.c", driver);
        CHECK_THAT(lab.mdriver("").out, Has("the formula of the edition 2002, and may not be the course's"));
        CHECK(lab.mdriver("grade class -o out").code == 2);
    }
}

TEST_CASE("a preset is known by its marks and takes this term's constants") {
    CourseFolder lab(ramps +
                     "#define UTIL_WEIGHT .5\n#define PERF_THRESHHOLD 61\n#define CHECKPOINT_THRESHOLD 9\n");
    lab.write("mm.c", allocator_with({}, "2011"));
    lab.write("mdriver.c", driver_with(R"(double p1 = UTIL_WEIGHT * part(u, MIN_SPACE, MAX_SPACE);
        double p2 = (1 - UTIL_WEIGHT) * part(1000 * kops, MIN_SPEED, MAX_SPEED);
        perfindex = (p1 + p2) * 80.0;
        printf("Perf index = %.0f (util) & %.0f (thru) = %.0f/80\n", 80 * p1, 80 * p2, perfindex);)"));
    // This driver counts every trace, and the preset only those with weight.
    CHECK(lab.report("")["score_doubt"] != nullptr);
    const json report = lab.report("--edition peking");
    CHECK(report["preset"] == "peking");
    CHECK(report["scores"]["autograded"] == 0);
    CHECK(lab.last_line("--edition peking") == "Perf index = 20 (util) & 40 (thru) = 60/80");
    CHECK(lab.last_line("--edition peking -p") == "Checkpoint score = 80.000000");
    CHECK_THAT(lab.mdriver("list").out, Has("peking") && Has("penn-state"));
}

TEST_CASE("Penn State's folder gives three scores and the first despite errors") {
    const CourseFolder lab(
        "#define MAX_HEAP_SIZE (1ull << 40)\n#define MIN_SPACE 0.4\n#define MAX_SPACE 0.74\n"
        "#define MIN_SPEED_RATIO 0\n#define MAX_SPEED_RATIO 0\n#define MIN_SPACE_CHECKPOINT 0.3\n"
        "#define MIN_SPEED_RATIO_CHECKPOINT 0\n#define MAX_SPEED_RATIO_CHECKPOINT 0\n");
    lab.write("callibrate.pl", "");
    lab.write("mm.c", allocator_with({.malloc = "if (size == 99) return NULL;"}, "2016"));
    CHECK(lab.last_line() == "Score: Checkpoint 1: 50 / 50, Checkpoint 2: 76 / 100, Final: 58 / 100");
    lab.write("bad.rep", "a 0 99\n");
    CHECK(lab.last_line("-f bad.rep -f t.rep") ==
          "Score: Checkpoint 1: 25 / 50, Checkpoint 2: 0 / 100, Final: 0 / 100");
}

TEST_CASE("UCLA's folder weighs its traces and forgives a small heap") {
    const CourseFolder lab("#define AVG_LIBC_THRUPUT 1\n#define FREE_HEAP 64\n");
    lab.write("big.rep", "999\n2\n2\n5\na 0 48\na 1 48\n");
    const json report = lab.report("-f t.rep -f big.rep");
    CHECK(report["preset"] == "ucla");
    CHECK(report["traces"][0]["util"] == 1);
    const double util = (1 + 5 * 0.75) / 6;
    CHECK(report["util"].get<double>() == Approx(util));
    CHECK(report["index"]["total"].get<double>() ==
          Approx(std::pow((util - 0.6) / 0.4, 2) * report["kops"].get<double>() / 100));
}

TEST_CASE("a folder with stages runs the last and can run the other") {
    CourseFolder lab;
    for (const char* name : {"mm.c", "config.h"})
        fs::remove(lab.path() / name);
    lab.write("driver/config.h",
              "#define TRACEDIR \"traces/\"\n#define DEFAULT_TRACEFILES \"t.rep\"\n" + ramps);
    lab.write("driver/mdriver.c", "#include \"config.h\"\n");
    lab.write("include/mm.h", "#include <stdbool.h>\nbool mm_init(void);\nvoid mm_checkheap(void);\n");
    lab.write("include/memlib.h", "#include <unistd.h>\nvoid* mem_sbrk(ssize_t);\n");
    lab.write("src/memlib.c", "#define MAX_HEAP (1 << 20)\nvoid* mem_sbrk(ssize_t n) { return heap; }\n"
                              "void mem_reset_brk(bool wipe) { memset(heap, 0xCC, MAX_HEAP); }\n");
    lab.write("Makefile", "all: bin/mdriver-implicit bin/mdriver-explicit\n"
                          "bin/mdriver-%: o/main-%.o o/mm-%.o o/memlib.o\n\t$(CC) $^\n"
                          "o/main-implicit.o: driver/mdriver.c\n\t$(CC) -DSTAGE0 -c $^\n"
                          "o/main-explicit.o: driver/mdriver.c\n\t$(CC) -DSTAGE1 -c $^\n"
                          "o/%.o: src/%.c\n\t$(CC) -Iinclude -c $^\no/%.o: driver/%.c\n\t$(CC) -c $^\n");
    const std::string source = allocator_with({.globals = "void mm_checkheap(void) {}"}, "2016");
    for (const char* name : {"src/mm-implicit.c", "src/mm-explicit.c", "class/a/mm-explicit.c"})
        lab.write(name, source);
    CHECK_THAT(lab.mdriver("-D").err, Has("--mm src/mm-implicit.c runs the folder's other allocator"));
    CHECK(lab.last_line("-D") == "Score = 15/60");
    CHECK(lab.last_line("--mm src/mm-implicit.c") == "Score = 0/30");
    CHECK(lab.grade()["a"]["score"] == 15);
    // Its heap is dirty, so nothing may trust it to be zero.
    lab.write("src/mm-explicit.c", allocator_with({.malloc = "if (p[-1] != 0) abort();"}, "2016"));
    CHECK_THAT(lab.mdriver("").out, Has("This course's heap does not start as zeros") && Has("Score = 0\n"));
}

TEST_CASE("NYU's folder lends its helpers and scores each trace against libc") {
    CourseFolder lab;
    lab.write("mm-common.h", "typedef struct { long a, b, c, d; } info_t;\n");
    lab.write("memlib.h",
              "#include <stddef.h>\n#define ALIGNMENT 16\nvoid* mem_sbrk(int);\nvoid* mem_heap_hi(void);\n"
              "size_t align(size_t);\nint is_past(char*);\n");
    lab.write("memlib.c",
              "#include \"memlib.h\"\nstatic char* mem_brk;\nvoid* mem_sbrk(int n) { return mem_brk; }\n"
              "size_t align(size_t n) { return (n + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT; }\n"
              "int is_past(char* p) { return p >= mem_brk; }\n");
    const std::string source = allocator_with(
        {.globals =
             "#include \"mm-common.h\"\ninfo_t mm_checkheap(bool loud) { return (info_t){1, 2, 3, 4}; }",
         .malloc = "if (size == 99 || align(17) != 32 || is_past(p) || !is_past(p + 16)) return NULL;"});
    lab.write("mm.c", source);
    lab.write("bad.rep", "a 0 99\n");
    const json report = lab.report("-D -f t.rep -f bad.rep");
    CHECK(kinds(report) == "returned-null");
    const double speed = std::min(1.0, report["kops"].get<double>() / report["libc_kops"].get<double>());
    CHECK(report["index"]["total"].get<double>() == Approx(std::floor(30 + 40 * speed) / 2).margin(0.5));
    lab.write("class/a/mm.c", source);
    CHECK(lab.grade()["a"]["score"] >= 30);
}

TEST_CASE("USC's folder has its sources in src and its traces in the driver") {
    const Lab lab;
    lab.write(
        "Makefile",
        "OBJ := $(patsubst src/%.c,b/%.o,$(wildcard src/*.c))\n.DEFAULT_GOAL := debug\n"
        "debug: CFLAGS += -DSPARE=640\ndebug: bin/mtest\nrelease: CFLAGS += -DSPARE=0\nrelease: bin/mtest\n"
        "b/%.o: src/%.c\n\t$(CC) $(CFLAGS) -c $<\nb/all.a: $(OBJ)\n\tar rcs $@ $^\n"
        "bin/%: b/%.o b/all.a\n\t$(CC) $^\n");
    lab.write("src/mtest.c", R"(char* names[] = {"./traces/t.rep"};
        int main() { fopen(); mm_malloc(); double util_weight = 0.5; show(s->mean_util / 0.8; (0.0000001 * libc_stats)); })");
    lab.write("src/memlib.h", "char* mem_sbrk(int);\n");
    lab.write("src/mm_list.c", "int spare(void) { return SPARE; }\n");
    lab.write("src/mm.c", allocator_with({.init = "mem_sbrk(spare());"}));
    lab.write("traces/t.rep", "2\n4\na 0 16\na 1 16\nf 0\nf 1\n");
    CHECK_THAT(lab.mdriver("").out,
               Has("PERFORMANCE INDEX: 31 (util) + 50 (thru) = 81/100") && !Has("Warning"));
    REQUIRE(lab.mdriver("init .").code == 0);
    CHECK_THAT(lab.mdriver("").out, Has("= 81/100"));
}

TEST_CASE("mm_realloc is needed only if a trace calls it") {
    const CourseFolder lab;
    lab.write("mm.c", replace_all(sound(), "mm_realloc", "unused"));
    CHECK(lab.report("")["valid"] == true);
    lab.write("r.rep", tiny_trace);
    CHECK_THAT(lab.mdriver("-f r.rep").out, Has("does not define mm_realloc, which the traces call"));
}

TEST_CASE("a list of ranges must be empty after mm_exit") {
    CourseFolder lab;
    lab.write("traces/t.rep", "a 0 24\na 1 8\nr 0 99\na 2 8\nf 1\n");
    lab.write("mm.h",
              "typedef struct range_t { char *lo, *hi; struct range_t* next; } range_t;\n"
              "typedef struct { char* a[5]; } team_t;\nint mm_init(range_t** list);\nvoid mm_exit(void);\n");
    const auto source = [](const std::string& at_exit) {
        return replace_all(
            allocator_with(
                {.globals =
                     "static range_t** ranges; void mm_free(void*);\nvoid mm_exit(void) {" + at_exit + "}",
                 .init = "ranges = list;",
                 .free =
                     "for (range_t** at = ranges; at && *at; at = &(*at)->next) "
                     "if ((*at)->lo == p) { range_t* node = *at; *at = node->next; free(node); break; }"}),
            "mm_init(void)", "mm_init(range_t** list)");
    };
    const std::string tidy = source("while (*ranges) mm_free((*ranges)->lo);");
    for (const std::string bits : {"32", "64"}) {
        lab.write("mm.c", tidy);
        CHECK(kinds(lab.report("--bits " + bits)).empty());
        lab.write("mm.c", source("mm_free((*ranges)->lo);"));
        CHECK_THAT(lab.mdriver("--bits " + bits).out,
                   Has("the list of ranges still holds block 0 (99 bytes"));
    }
    lab.write("class/a/mm.c", tidy);
    CHECK(verdict(lab.grade()["a"]) == "valid");
}

TEST_CASE("a course file can describe an interface of its own") {
    Class lab;
    lab.write("mdriver.toml",
              lab.read("mdriver.toml") +
                  "[interface]\ninit = 'start'\nmalloc = 'take'\nfree = 'give'\n"
                  "helpers = 'int twice(int n) { return 2 * n; }'\nmemlib.grow = 'mem_sbrk'\n");
    std::string source =
        allocator_with({.globals = "void* grow(int);", .init = "if (twice(2) != 4) return -1;"});
    for (const auto& [usual, own] :
         {std::pair{"mm_init", "start"}, {"mm_malloc", "take"}, {"mm_free", "give"}, {"mem_sbrk", "grow"}})
        source = replace_all(source, usual, own);
    lab.write("mm.c", source);
    lab.write("class/a/mm.c", source);
    CHECK(lab.report("")["valid"] == true);
    CHECK(verdict(lab.grade()["a"]) == "valid");
}

TEST_CASE("a course's own C files serve a student who does not send them") {
    CourseFolder lab;
    lab.write("Makefile", "mdriver: mdriver.o mm.o list.o\n\t$(CC) $^\n");
    lab.write("list.h", "int none(void);\n");
    lab.write("list.c", "int none(void) { return 0; }\n");
    for (const char* name : {"mm.c", "class/a/mm.c"})
        lab.write(name, allocator_with({.globals = "#include \"list.h\"", .init = "count = none();"}));
    CHECK(verdict(lab.grade()["a"]) == "valid");
    CHECK_THAT(
        lab.shell("mkdir a && mdriver package autolab -o a/autograde.tar --allow-weak-sandbox && cd a && "
                  "mv autograde-Makefile Makefile && cp ../mm.c . && make")
            .out,
        Has("Perf index = 30"));
}

TEST_CASE("the allocator is built by the compiler of its own rule") {
    CourseFolder lab;
    lab.write("Makefile", "CC = gcc\nLLVM = /no/such/llvm-7/\nmdriver: mdriver.o mine.o\n\t$(CC) $^\n"
                          "mine.o: mm.c\n\t./check $<\n\t@$(LLVM)clang-7 -O1 -c $< -o $@\n");
    for (const char* name : {"mm.c", "class/a/mm.c"})
        lab.write(name, "#ifndef __clang__\n#error\n#endif\n" + sound());
    if (!find_program("clang").empty()) {
        CHECK(lab.report("")["valid"] == true);
        CHECK(verdict(lab.grade()["a"]) == "valid");
    }
    const Outcome without =
        lab.shell("mkdir bin && ln -s $(which gcc objcopy mdriver) bin && PATH=$PWD/bin mdriver");
    CHECK(without.code == 3);
    CHECK_THAT(without.err, Has("install the package clang"));
}

TEST_CASE("fixed thresholds pay for the course's mem_sbrk and relative ones do not") {
    const Lab lab;
    lab.write("mm.c", allocator_with({}, "2011"));
    const auto cost = [&](const std::string& keys, const std::string& command = "") {
        lab.write("mdriver.toml", keys);
        const json report = lab.report(command + " -f short1.rep");
        return (command.starts_with("compare") ? report["reports"][0] : report)["sbrk_cost"];
    };
    CHECK(cost("edition = 2015") == "sbrk");
    CHECK(cost("edition = 2015", "compare mm.c") == "none");
    CHECK(cost("edition = 2015\nscore.throughput_unit = 'relative'") == "none");
    CHECK(cost("edition = 2015\nscore.throughput_unit = 'reference'") == "none");
    CHECK(cost("edition = 2015\nscore.throughput_unit = 'reference'\nscore.reference_kops = 9") == "sbrk");
    lab.write("memlib.c", "void* mem_sbrk(int n) { mprotect(top, n, 3); }");
    CHECK(cost("edition = 2015") == "pages");
}

TEST_CASE("a charged pass makes the calls that the course's memlib makes") {
    Class lab;
    lab.write("mdriver.toml", "sbrk_cost = 'sbrk'\n" + lab.read("mdriver.toml"));
    lab.write("class/a/mm.c", allocator_with({.globals = "static char* before;",
                                              .init = "before = sbrk(0);",
                                              .malloc = "if (sbrk(0) != before) abort();"}));
    CHECK(verdict(lab.grade()["a"]) == "crash");
}
