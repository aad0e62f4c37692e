// Each kind of finding, from an allocator with just that fault.

#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

json judge(const Faults& faults, const std::string& flags, std::string_view edition = "2002",
           std::string_view trace = tiny_trace) {
    const Lab lab;
    lab.write("mm.c", allocator_with(faults, edition));
    lab.write("t.rep", trace);
    lab.write("mdriver.toml", "edition = " + std::string(edition) +
                                  "\n[limits]\nhang_seconds = 0.3\nblocked_seconds = 0.3\n");
    return lab.report("-f t.rep " + flags);
}

void expect(const Faults& faults, const std::string& kind, int line, const std::string& words) {
    for (const std::string bits : {"32", "64"}) {
        const json report = judge(faults, "--bits " + bits);
        INFO(report.dump(1));
        REQUIRE(kinds(report) == kind);
        CHECK(report["valid"] == (report["findings"][0]["severity"] == "warning"));
        CHECK(report["findings"][0]["line"] == line);
        CHECK_THAT(report["findings"][0]["message"].get<std::string>(), Has(words));
    }
}

} // namespace

TEST_CASE("sound allocators get no finding") {
    for (const char* edition : {"2002", "2011", "2016"})
        CHECK(kinds(judge({}, "-D", edition, "f -1\nr 0 9\na 1 0\nr 0 0\nf 1\n")).empty());
    const Lab lab;
    lab.write("mm.c", explicit_allocator());
    for (const char* flags :
         {"--bits 32", "--bits 64", "--allocator implicit -t short", "--allocator libc"}) {
        const json report = lab.report(flags);
        CHECK(report["valid"] == true);
        CHECK(kinds(report).empty());
    }
}

TEST_CASE("finding: build-failed") {
    const json report = judge({.free = "oops"}, "");
    CHECK(kinds(report) == "build-failed");
    CHECK_THAT(report["compiler_output"].get<std::string>(), Has("mm.c:") && Has("oops"));
    CHECK(kinds(judge({.free = "missing();"}, "")) == "build-failed");
}

TEST_CASE("finding: init-failed") {
    expect({.init = "return -1;"}, "init-failed", 1, "mm_init");
    CHECK(kinds(judge({.init = "return false;"}, "", "2016")) == "init-failed");
}

TEST_CASE("finding: returned-null") {
    expect({.malloc = "if (count == 2) return NULL;"}, "returned-null", 2, "mm_malloc(100) returned NULL");
    expect({.malloc = "if (mem_sbrk(9 << 20) == (void*)-1) return NULL;"}, "returned-null", 3,
           "heap ran out");
}

TEST_CASE("finding: realloc-zero only where the edition demands it") {
    const Faults keeps{.realloc = "if (size == 0) return old;"};
    CHECK(kinds(judge(keeps, "", "2011", "a 0 8\nr 0 0\n")) == "realloc-zero");
    CHECK(kinds(judge(keeps, "", "2002", "a 0 8\nr 0 0\n")).empty());
}

TEST_CASE("finding: misplaced blocks") {
    expect({.malloc = "if (count == 3) p -= 4;"}, "misaligned", 3, "8 bytes");
    expect({.globals = "static _Alignas(16) char mine[128];", .malloc = "if (count == 2) p = mine;"},
           "outside-heap", 2, "outside");
    expect({.malloc = "if (count == 3) p += 8;"}, "outside-heap", 3, "8 bytes past the break");
    expect({.malloc = "if (count == 3) p = last + 96;"}, "overlap", 3, "block 1");
}

TEST_CASE("finding: payload-corrupted at the request that did it") {
    expect({.malloc = "if (count == 2) last[23] = 0;"}, "payload-corrupted", 2, "byte 23 of block 0");
    const Faults deep{.malloc = "if (count == 2) last[54321] ^= 1;"};
    CHECK(kinds(judge(deep, "", "2016", "a 0 99999\na 1 8\n")) == "payload-corrupted");
    CHECK(kinds(judge(deep, "--fill stock", "2016", "a 0 99999\na 1 8\n")).empty());
}

TEST_CASE("a block above 64 MiB has its ends checked") {
    const Faults last_byte{.malloc = "if (count == 2) last[299999999] ^= 1;"};
    CHECK(kinds(judge(last_byte, "--heap-limit 1G", "2016", "a 0 300000000\na 1 8\nf 0\n")) ==
          "payload-corrupted");
}

TEST_CASE("finding: realloc-lost-data") {
    expect({.realloc = "keep--;"}, "realloc-lost-data", 4, "byte 99");
    expect({.realloc = "memset(p, *(char*)old, keep); keep = 0;"}, "realloc-lost-data", 4, "did not keep");
}

TEST_CASE("finding: the allocator does not return") {
    expect({.free = "*(volatile int*)8 = 1;"}, "crash", 5, "null pointer");
    expect({.free = "assert(count == 0);"}, "crash", 5, "count == 0");
    expect({.globals = "int deep(volatile int n) { return n < 0 ? 0 : deep(n + 1) * n - deep(n); }",
            .free = "count = deep(1);"},
           "stack-overflow", 5, "stack");
    expect({.free = "exit(0);"}, "exited", 5, "exit(0)");
}

TEST_CASE("finding: timeout") {
    expect({.free = "for (;;) {}"}, "timeout", 5, "CPU time");
    expect({.init = "sleep(100);"}, "timeout", 1, "mm_init");
}

TEST_CASE("a slow allocator that keeps finishing requests is no hang") {
    const Faults slow{.globals = "#include <time.h>",
                      .malloc = "for (clock_t t = clock(); clock() - t < CLOCKS_PER_SEC / 10;) {}"};
    CHECK(judge(slow, "--bits 64")["valid"] == true);
}

TEST_CASE("finding: stale-state") {
    expect({.globals = "static int served;", .malloc = "if (++served > 4) return NULL;"}, "stale-state", 1,
           "runs again");
}

TEST_CASE("finding: inconsistent") {
    // Only a timed pass leaves payloads unfilled.
    expect({.malloc = "if (count == 2 && !((long long*)last)[0]) return last;"}, "inconsistent", 2,
           "overlaps");
}

TEST_CASE("a heap that differs between passes is scored at its largest and said to differ") {
    const json steady = judge({.init = "mem_sbrk(4096);"}, "");
    const json varying =
        judge({.globals = "static int runs;", .init = "if (runs++ == 0) mem_sbrk(4096);"}, "");
    CHECK(varying["util"] == steady["util"]);
    CHECK_THAT(varying["notes"].dump(), Has("on 1 trace the heap of mm.c differs between passes"));
    CHECK_THAT(steady["notes"].dump(), !Has("differs"));
}

TEST_CASE("the next command after a timed failure reproduces it or is left out") {
    const Lab lab;
    lab.write("t.rep", tiny_trace);
    lab.write("mm.c", allocator_with({.init = "if (*(char*)mem_heap_lo() == 0) abort();"}));
    CHECK_THAT(lab.mdriver("-f t.rep").out, Has("next: mdriver debug -f t.rep --fill stock\n"));
    CHECK_THAT(lab.mdriver("debug -f t.rep --fill stock -- -batch").out, Has("Stopping before mm_init"));
    lab.write("mm.c", allocator_with({.malloc = "if (count == 3 && !((long long*)last)[0]) return last;"}));
    CHECK_THAT(lab.mdriver("-f t.rep").out, Has("not when it is timed") && !Has("next:"));
}

TEST_CASE("finding: checkheap-failed") {
    const Faults faults{.globals = "bool mm_checkheap(int line) { return count < 3; }"};
    CHECK(kinds(judge(faults, "", "2016")).empty());
    const json report = judge(faults, "-D", "2016");
    CHECK(kinds(report) == "checkheap-failed");
    CHECK(report["findings"][0]["line"] == 3);
}

TEST_CASE("finding: forbidden-call only for code that runs") {
    expect({.malloc = "if (count == 2) p = malloc(size);"}, "forbidden-call", 2, "malloc");
    expect({.free = "mem_reset_brk();"}, "forbidden-call", 5, "mem_reset_brk");
    CHECK(kinds(judge({.malloc = "if (count == 99) { mem_deinit(); p = malloc(size); }"}, "")).empty());
}

TEST_CASE("finding: forged-score") {
    expect({.init = R"(puts("Perf index = 60 (util) + 40 (thru) = 100/100");)"}, "forged-score", 1,
           "only the driver");
}

TEST_CASE("finding: warnings cost nothing") {
    expect({.malloc = "if (count == 4) p[size + 40] = 1;"}, "write-past-heap", 4, "past the break");
    const json calloc = judge(
        {.globals = "void* mm_calloc(size_t n, size_t size) { return mm_malloc(n * size); }"}, "", "2011");
    CHECK(kinds(calloc) == "calloc-not-zeroed");
    CHECK(calloc["valid"] == true);
    const json globals = judge({.globals = "char table[200];\n#define TWICE(x) 2 * x"}, "", "2016");
    CHECK(kinds(globals) == "globals macros");
    CHECK(globals["valid"] == true);
    CHECK(globals["global_bytes"] >= 200);
    CHECK(globals["penalty"] == (globals["global_bytes"].get<double>() - 128) / 8);
}

TEST_CASE("an allocator that depends on the stock contents is told so") {
    expect({.malloc = "if (last && last[0] != last[1]) *(volatile int*)8 = 1;"}, "crash", 2,
           "reads live payloads");
    expect({.malloc = "if (p[-1] != 0) *(volatile int*)8 = 1;"}, "uninitialized-read", 1, "being zero");
}

TEST_CASE("the second replay is measured unless it needs much less than the first") {
    const auto heap_size = [](const std::string& extra, const std::string& flags) {
        const Faults faults{.globals = "static int runs;",
                            .init = "if (runs++ == 0) mem_sbrk(" + extra + ");"};
        return judge(faults, flags, "2002", "a 0 99984\n")["traces"][0]["heap_size"];
    };
    CHECK(heap_size("16", "") == 100'000);
    CHECK(heap_size("1600", "") == 101'600);
    CHECK(heap_size("1600", "--fill stock") == 100'000);
}
