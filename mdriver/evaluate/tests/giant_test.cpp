#include "mdriver/grade/tests/class.hpp"

#ifdef __x86_64__

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// One free list with splitting, and 64 bits for everything.
const std::string wide_allocator = R"(#include "memlib.h"
#include "mm.h"
#include <stdint.h>
#include <string.h>
typedef struct block { size_t size; struct block* next; } block;
static block* freed;
bool mm_init(void) { freed = NULL; return true; }
void* mm_malloc(size_t size) {
    size_t whole = (size + 31) / 16 * 16;
    block* found = freed;
    if (found != NULL && found->size >= whole + 32) {
        found->size -= whole;
        found = (block*)((char*)found + found->size);
    } else if ((found = mem_sbrk(whole)) == (void*)-1) {
        return NULL;
    }
    found->size = whole;
    return found + 1;
}
void mm_free(void* payload) {
    block* old = (block*)payload - 1;
    if (payload == NULL || (freed != NULL && freed->size > old->size)) return;
    old->next = freed;
    freed = old;
}
void* mm_realloc(void* old, size_t size) {
    void* moved = mm_malloc(size);
    size_t had = ((block*)old - 1)->size - 16;
    memcpy(moved, old, had < size ? had : size);
    mm_free(old);
    return moved;
}
)";

std::string int_size() {
    return with_mistake(wide_allocator, "size_t whole =", "int whole =");
}

} // namespace

TEST_CASE("giant traces need no flag, with either compiler") {
    const Lab lab;
    lab.write("mm.c", wide_allocator);
    for (const std::string compiler : {"gcc", "clang"}) {
        const Outcome outcome = lab.shell("MDRIVER_CC=" + compiler + " mdriver -t giant --json -");
        INFO(outcome.err);
        CHECK(outcome.code == 0);
        const json report = json::parse(outcome.out);
        CHECK(report["emulated"] == true);
        CHECK(report["traces"][0]["peak_payload"] > 1ULL << 55);
        CHECK(report["traces"][0]["util"] > 0.3);
    }
    CHECK(lab.mdriver("--allocator explicit -f giant-few.rep").code == 2);
    CHECK(lab.mdriver("trace stats giant-few.rep").code == 0);
}

TEST_CASE("an emulated heap gives the utilization of a real one") {
    const Lab lab;
    for (const std::string name : {"linked_header", "next_fit", "previous_bit", "segregated"}) {
        lab.write("mm.c", design(name));
        const std::string flags = "--bits 64 -f corner-resizes.rep -f words.rep -f corner-classes.rep";
        const json real = lab.report(flags);
        const json emulated = lab.report(flags + " --emulate");
        INFO(name << emulated["findings"]);
        REQUIRE(emulated["valid"] == true);
        for (std::size_t trace = 0; trace < 3; ++trace)
            CHECK(emulated["traces"][trace]["heap_size"] == real["traces"][trace]["heap_size"]);
    }
}

TEST_CASE("every kind of access is translated, also across the end of a page") {
    const Lab lab;
    lab.write("mm.c", with_mistake(wide_allocator, "freed = NULL;", R"(freed = NULL;
    typedef struct __attribute__((packed)) { long number; char text[600]; bool (*call)(void); } record;
    char* heap = mem_sbrk(4096);
    for (volatile int at = 1000; at < 1030; at++) {
        record *one = (record*)(heap + at), *other = (record*)(heap + 2048 + at);
        *one = (record){0};
        asm volatile("" ::: "memory");
        one->number = -at, one->text[599] = 7, one->call = (bool (*)(void))mem_pagesize;
        asm volatile("" ::: "memory");
        *other = *one;
        void *to = heap + at + 100, *from = other;
        long words = 1;
        asm volatile("rep movsq" : "+D"(to), "+S"(from), "+c"(words) :: "memory");
        if (other->number != -at || other->text[599] != 7 || other->text[9] != 0 || other->call() > 1 ||
            memcmp(heap + at + 100, other, 8) != 0 || to != heap + at + 108) return false;
    })"));
    for (const std::string compiler : {"gcc", "clang"})
        CHECK(lab.shell("MDRIVER_CC=" + compiler + " mdriver -f giant-few.rep").code == 0);
}

TEST_CASE("a size or an address in too few bits fails, with its line") {
    const Lab lab;
    const auto [right, wrong, place, reason] =
        GENERATE(table<std::string, std::string, std::string, std::string>(
            {{"size_t whole =", "int whole =", "int whole", "32 bits of the size"},
             {"found->size = whole;", "found->size = whole & 0xFFFFFFFFFFFF;", "0xFFFF",
              "48 bits of the size"},
             {"{ size_t size;", "{ size_t size : 48;", "found->size = whole", "48 bits of the size"},
             {"return found + 1;",
              "uint32_t offset = (char*)(found + 1) - (char*)mem_heap_lo();\nreturn (char*)mem_heap_lo() + "
              "offset;",
              "uint32_t offset", "32 bits of the"}}));
    std::string source = with_mistake(wide_allocator, right, wrong);
    if (contains(wrong, "48") || contains(wrong, "FFFF")) // Its next block then starts within this one.
        source = with_mistake(source, "return found + 1;",
                              "if (found->size != whole) freed = found;\nreturn found + 1;");
    lab.write("mm.c", source);
    CHECK(lab.report("-f sqlite.rep --heap-limit 1G")["valid"] == true);
    const json report = lab.report("-f giant-some.rep");
    INFO(wrong << report["findings"].dump(1));
    REQUIRE(report["valid"] == false);
    CHECK(report["findings"][0]["source"]["line"] == line_with(source, place));
    CHECK_THAT(report["findings"][0]["message"], Has(reason));
}

TEST_CASE("touching too much of a giant heap names what did") {
    const Lab lab;
    const std::string source =
        with_mistake(wide_allocator, "return found + 1;", "return memset(found + 1, 0, size);");
    lab.write("mm.c", source);
    const json report = lab.report("-f giant-few.rep");
    CHECK(kinds(report) == "too-many-pages");
    CHECK(report["findings"][0]["source"]["line"] == line_with(source, "memset"));
}

TEST_CASE("only the graded score has the deduction for giant traces") {
    Class lab;
    lab.write("mdriver.toml", "edition = 2016\n[traces]\nfolder = 'traces'\n[score]\nutil_min = 0\nutil_max "
                              "= 0.01\nthroughput_unit = 'kops'\n"
                              "throughput_min = 0\nthroughput_max = 0.001\n[giant]\ntraces = ['g.rep']\n");
    lab.write("traces/g.rep", "a 0 9000000000000000\na 1 8\nf 0\n");
    lab.write("class/wide/mm.c", wide_allocator);
    lab.write("class/narrow/mm.c", int_size());
    lab.write("class/two-faced/mm.c",
              with_mistake(wide_allocator, "freed = NULL;",
                           "freed = NULL; if ((uintptr_t)mem_heap_lo() >> 60) mem_sbrk(4096);"));
    const json rows = lab.grade();
    CHECK(scores(rows) == json{{"wide", 100}, {"narrow", 70}, {"two-faced", 70}});
    CHECK(scores(lab.grade("")) == scores(rows));
    CHECK_THAT(lab.read("out/feedback/narrow.txt"), Has("emulated heap costs 30") && Has("g.rep, line 1"));

    lab.write("mm.c", int_size());
    const Outcome ordinary = lab.mdriver("");
    CHECK(ordinary.code == 0);
    CHECK_THAT(ordinary.err, Has("mdriver --emulate"));
    CHECK_THAT(lab.mdriver("-A").out, Has("Score\": 100.0"));
    CHECK_THAT(lab.mdriver("-A --deduct --penalty 10").out, Has("Score\": 90.0"));
    CHECK(lab.mdriver("--emulate").code == 1);

    REQUIRE(lab.shell("mdriver package gradescope -o g.zip --allow-weak-sandbox && mkdir g && cd g && unzip "
                      "-q ../g.zip -d source && "
                      "cp -r ../class/narrow submission && source/run_autograder")
                .code == 0);
    CHECK(json::parse(lab.read("g/results/results.json"))["score"] == 70);
}

TEST_CASE("a converted lab of CMU's keeps its three drivers and its script") {
    const Lab lab;
    lab.write("config.h", "#define MAX_DENSE_HEAP 100000000\n#define TRACEDIR \"traces/\"\n#define "
                          "DEFAULT_TRACEFILES \"t.rep\"\n"
                          "#define DEFAULT_GIANT_TRACEFILES \"g.rep\"\n#define UTIL_WEIGHT 1\n#define "
                          "MIN_SPACE 0\n#define MAX_SPACE 0.01\n");
    lab.write("driver.pl", "system './mdriver-emulate';");
    lab.write("Makefile", "all: mdriver mdriver-emulate\nmdriver mdriver-emulate:\n\tfalse\n");
    lab.write("traces/t.rep", tiny_trace);
    lab.write("traces/g.rep", "a 0 9000000000000000\na 1 8\nf 0\n");
    lab.write("mm.c", with_mistake(int_size(), "freed = NULL;", "freed = *(block**)mem_sbrk(16);"));
    REQUIRE(lab.shell("mdriver init . && make && make all").code == 0);
    CHECK(lab.shell("./mdriver").code == 0);
    CHECK_THAT(lab.shell("./mdriver-emulate").out, Has("g.rep") && Has("32 bits"));
    CHECK_THAT(lab.shell("./mdriver-uninit").out, Has("ERROR") && Has("never wrote"));
    CHECK_THAT(lab.shell("./driver.pl -p 25").out, Has("Score\": 75.0"));
}

#endif
