// What the course's own driver lets pass: harmless habits, and harm that it misses.

#include "mdriver/grade/tests/class.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

json run_with(const Faults& faults, const std::string& flags = "", const std::string& keys = "") {
    const Lab lab;
    lab.write("mm.c", allocator_with(faults));
    lab.write("t.rep", tiny_trace);
    lab.write("u.rep", "a 0 8\n");
    lab.write("mdriver.toml", "score.throughput_max = 0.001\n" + keys);
    return lab.report("-f t.rep " + flags);
}

const Faults trusts_zeros{.malloc = "if (*(int*)(p - 4) != 0) abort();"};

} // namespace

TEST_CASE("trusting fresh memory to be zero keeps the score and names the read") {
    for (const std::string bits : {"--bits 32", "--bits 64"}) {
        const json report = run_with(trusts_zeros, bits);
        CHECK(kinds(report) == "uninitialized-read");
        CHECK(report["index"] == run_with({}, bits)["index"]);
#ifdef __x86_64__
        CHECK(report["findings"][0]["source"]["line"] == line_with(allocator_with(trusts_zeros), "abort"));
#endif
    }
    CHECK(run_with(trusts_zeros, "", "severity.uninitialized-read = 'error'")["valid"] == false);
    CHECK(kinds(run_with(trusts_zeros, "", "stock_heap_byte = 0xCC")) == "crash");
}

TEST_CASE("an allocator that only wastes heap when it is dirty is scored on the course's") {
    const json report = run_with({.malloc = "if (*(int*)(p - 4) != 0) mem_sbrk(4096);"});
    CHECK(kinds(report) == "uninitialized-read");
    CHECK(report["util"] == run_with({})["util"]);
}

TEST_CASE("a zeroed heap excuses nothing else") {
    const json report =
        run_with({.malloc = trusts_zeros.malloc + "if (count == 3) last[5] ^= 1;"}, "--bits 64");
    CHECK(kinds(report) == "payload-corrupted");
    CHECK(report["findings"][0]["line"] == 3);
    // The stock driver's second replay finds the first one's bytes.
    const json stale = run_with({.malloc = "if (*(int*)(p - 4) != 0) abort(); p[-4] = 1;"}, "--bits 64");
    CHECK(stale["valid"] == false);
    CHECK_THAT(stale.dump(), Has("The course's own driver fails it too"));
}

TEST_CASE("mm_init may reset the heap but hides none of it") {
    for (const std::string call : {"mem_init();", "mem_reset_brk();", "mem_deinit(); mem_init();"}) {
        const json report = run_with({.init = call});
        CHECK(kinds(report) == "heap-reset");
        CHECK(report["index"] == run_with({})["index"]);
    }
    CHECK(run_with({.init = "mem_sbrk(65536); mem_reset_brk();"})["traces"][0]["heap_size"] == 65536);
    CHECK(run_with({.init = "mem_init();"}, "", "severity.heap-reset = 'error'")["valid"] == false);
    CHECK(kinds(run_with({.malloc = "if (count == 2) mem_init();"}, "--fill stock")) == "forbidden-call");
}

TEST_CASE("harm that the stock driver misses says so and passes with its fill") {
    for (const auto& [faults, harm] :
         {std::pair<Faults, const char*>{{.malloc = "if (count == 2) last[3] ^= 1;"},
                                         "would find its data changed"},
          {{.realloc = "memset(p, *(char*)old, keep); keep = 0;"}, "would lose data"},
          {{.malloc = "if (count == 2 && last[0] != last[1]) abort();"}, "would crash"}}) {
        CHECK_THAT(run_with(faults).dump(), Has("the stock driver misses this") && Has(harm));
        CHECK(run_with(faults, "--fill stock")["valid"] == true);
    }
    CHECK_THAT(run_with({.free = "abort();"}).dump(), !Has("misses"));
    CHECK(kinds(run_with({.malloc = "if (count == 2) last[3] ^= 1;"}, "--fill stock",
                         "stock_checks_on_free = true")) == "payload-corrupted");
}

TEST_CASE("the stock fill leaves each trace what the one before it left") {
    const Faults finds{.malloc = "if (size == 8 && p[50] == 1) mem_sbrk(160);"};
    CHECK(run_with(finds, "-f u.rep --fill stock")["traces"][1]["heap_size"] == 192);
    CHECK(run_with(finds, "-f u.rep --fill stock", "stock_keeps_heap = false")["traces"][1]["heap_size"] ==
          32);
}

#ifdef __x86_64__
TEST_CASE("a failure at 32 bits is shown beside the score at 64") {
    CHECK_THAT(run_with({.free = "if (sizeof p == 4) abort();"})["notes"].dump(),
               Has("at 32 bits [trace t.rep, line 5]: mm_free(block 0) called abort"));
}

TEST_CASE("feedback carries warnings and notes but of a hidden trace only their kind") {
    Class lab;
    lab.write("mdriver.toml", replace_all(lab.read("mdriver.toml"), "bits = 64", ""));
    lab.write("class/a/mm.c", allocator_with({.init = "mem_init();",
                                              .malloc = "if (sizeof p == 4 && size > 1000) abort();"}));
    lab.grade();
    CHECK_THAT(lab.read("out/feedback/a.txt"), Has("mm_init called mem_init") &&
                                                   Has("at 32 bits [trace hidden trace 1]: crash;") &&
                                                   !Has("31337") && !Has("secret"));
}
#endif
