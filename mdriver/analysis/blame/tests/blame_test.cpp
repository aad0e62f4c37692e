#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// At both widths, the finding must name the first line that holds `code`.
void expect(const std::string& source, const std::string& kind, const std::string& code,
            const std::string& function, const Strings& words = {}, std::string_view trace = tiny_trace) {
    const Lab lab;
    lab.write("mm.c", source);
    lab.write("t.rep", trace);
    lab.write("mdriver.toml", "[limits]\nhang_seconds = 0.4\nblocked_seconds = 0.4\n");
    for (const std::string bits : {"32", "64"}) {
        const json finding = lab.report("-f t.rep --bits " + bits)["findings"][0];
        INFO(bits << " bits: " << finding.dump(1));
        REQUIRE(finding["kind"] == kind);
        CHECK(finding["source"] ==
              json{{"file", "mm.c"}, {"line", line_with(source, code)}, {"function", function}});
        for (const std::string& part : words)
            CHECK_THAT(finding["message"].get<std::string>(), Has(part));
    }
}

} // namespace

TEST_CASE("blame: a crash") {
    expect(allocator_with({.globals = "static int peek(volatile int* volatile at) {\nreturn *at; }",
                           .free = "count = peek((int*)8);"}),
           "crash", "return *at", "peek",
           {"called from mm.c:", "in mm_free", "8 bytes past the null pointer"});
    expect(allocator_with({.free = "char* volatile none = (char*)16; memset(none, 1, count + 99);"}), "crash",
           "memset(none", "mm_free");
    expect(allocator_with({.free = "assert(count == 0);"}), "crash", "assert(count", "mm_free");
}

TEST_CASE("blame: a stack overflow") {
    expect(allocator_with(
               {.globals =
                    "int deep(volatile int n) {\nif (n < 0) return 0;\nreturn deep(n + 1) ^ deep(n + 2); }",
                .free = "count = deep(1);"}),
           "stack-overflow", "return deep(", "deep");
}

TEST_CASE("blame: the loop of a hang") {
    expect(
        allocator_with(
            {.globals = "int next(int n) {\nfor (volatile int i = 0; i < 3; i++) {}\nreturn n; }",
             .free = "for (int i = 0; i < 2; i++) count++;\nwhile (count != 0) {\ncount = next(count);\n}"}),
        "timeout", "while (count", "mm_free");
    expect(allocator_with({.init = "sleep(50);"}), "timeout", "sleep(50)", "mm_init");
}

TEST_CASE("blame: the globals that mm_init did not reset") {
    expect(allocator_with({.globals = "static int served;", .malloc = "if (++served > 4) return NULL;"}),
           "stale-state", "static int served", "", {"did not reset: served\n"});
}

TEST_CASE("a global that mm_init uses before it resets it gets a hint") {
    const Lab lab;
    lab.write("mm.c",
              allocator_with(
                  {.globals = "static int used;", .init = "if (used) return -1;", .malloc = "used = 1;"}));
    CHECK_THAT(lab.mdriver("-f short1.rep").out, Has("Does it use one before it sets it"));
}

TEST_CASE("blame: an exhausted heap") {
    expect(allocator_with({}), "returned-null", "mem_sbrk((size", "mm_malloc",
           {"take 8 bytes of the heap's 12", "largest gap", "fits in that gap"},
           "a 0 12582912\na 1 8\nf 0\na 2 10000000\n");
}

TEST_CASE("a fault on many traces is explained once") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.free = "*(volatile int*)8 = 1;"}));
    const Strings lines = split(lab.mdriver("-t short").out, '\n');
    const auto count = [&](const char* part) {
        return std::count_if(lines.begin(), lines.end(),
                             [&](const auto& line) { return contains(line, part); });
    };
    CHECK(count("ERROR") == 3);
    CHECK(count("look at: mm.c:") == 1);
    CHECK(count("next: mdriver debug -f short1.rep") == 1);
}

#ifdef __x86_64__ // These step through instructions, or need 32-bit code.
TEST_CASE("blame: the store that changed a payload") {
    expect(allocator_with({.malloc = "if (count == 2) {\np[-1] = 1;\n*(int*)(last + 20) = 7;\np[-2] = 1; }"}),
           "payload-corrupted", "(last + 20)", "mm_malloc", {"offset 20 of block 0"});
    expect(allocator_with({.malloc = "if (count == 3) memcpy(last + 40, p, size / 2);"}), "payload-corrupted",
           "memcpy(last", "mm_malloc", {"of block 1", "through memcpy"});
}

TEST_CASE("blame: a write past the heap") {
    expect(allocator_with({.malloc = "if (count == 4) p[size + 12] = 1;"}), "write-past-heap", "p[size + 12]",
           "mm_malloc", {"8 bytes past the break"});
    expect(allocator_with({.init = "((char*)mem_heap_lo())[5 << 20] = 1;"}), "write-past-heap", "[5 << 20]",
           "mm_init");
}

TEST_CASE("blame: contents that realloc lost") {
    expect(allocator_with({.realloc = "keep -= 8;"}), "realloc-lost-data", "memcpy(p, old", "mm_realloc",
           {"only the first 92"});
    expect(allocator_with({.realloc = "*(int*)old = 0;"}), "realloc-lost-data", "*(int*)old", "mm_realloc",
           {"before it was copied"});
}

TEST_CASE("blame: a block too small for its request") {
    const std::string source = with_mistake(explicit_allocator(), "(size + TAGS + 7)", "(size + 7)");
    const Lab lab;
    lab.write("mm.c", source);
    lab.write("t.rep", "a 0 64\na 1 64\na 2 64\nf 1\n");
    for (const std::string bits : {"32", "64"}) {
        const json finding = lab.report("-f t.rep --bits " + bits)["findings"][0];
        INFO(finding.dump(1));
        CHECK_THAT(finding["message"].get<std::string>(),
                   Has("too small") && Has("mm_malloc(64) that handed the block out at line"));
    }
    expect(allocator_with({.malloc = "*(int*)(p + size - 4) = 0;",
                           .free = "p = *(int*)(last + 296) ? 0 : p;\n*(volatile char*)p = 0;"}),
           "crash", "(last + 296)", "mm_free", {"too small", "handed the block out at line 4"});
}

TEST_CASE("code for 32 bits is told so at 64") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.malloc = "if (sizeof p == 8) p -= 4;"}));
    CHECK_THAT(lab.mdriver("-f short1.rep --bits 64").out, Has("passes with --bits 32"));
}

TEST_CASE("class feedback has the line and quotes no file but the student's") {
    const Lab lab;
    const fs::path secret = lab.write("secret.txt", "classified\n");
    const std::string source = allocator_with({.malloc = "if (count == 2) last[3] ^= 1;"});
    lab.write("class/a/mm.c", source);
    lab.write("class/b/mm.c", allocator_with({.free = "\n#line 1 \"" + secret.string() + "\"\nabort();"}));
    REQUIRE(lab.mdriver("grade class -o out -f short1.rep --allow-weak-sandbox").code == 0);
    CHECK_THAT(lab.read("out/feedback/a.txt"),
               Has("mm.c:" + std::to_string(line_with(source, "last[3]")) + " in mm_malloc") &&
                   Has("last[3] ^= 1"));
    CHECK_THAT(lab.read("out/feedback/b.txt"), Has("secret.txt:1") && !Has("classified"));
}
#endif

TEST_CASE("shrink finds a few requests that fail the same way") {
    const Lab lab;
    lab.write("mm.c", with_mistake(explicit_allocator(), "        unlist(block + size);\n", ""));
    const std::string kind = kinds(lab.report("-f random.rep --bits 64"));
    REQUIRE(lab.mdriver("shrink -f random.rep --bits 64 -o s.rep").code == 0);
    const json report = lab.report("-f s.rep --bits 64");
    CHECK(kinds(report) == kind);
    CHECK(report["traces"][0]["ops"] <= 10);
    CHECK(lab.mdriver("shrink --allocator explicit -t short").code == 2);
}

TEST_CASE("debug stops gdb before the failing request or a given line") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.malloc = "if (count == 3) abort();"}));
    lab.write("t.rep", tiny_trace);
    for (const std::string bits : {"32", "64"}) {
        const std::string command = "debug -f t.rep --bits " + bits;
        CHECK_THAT(lab.mdriver(command + " -- -batch -ex frame -ex 'print count'").out,
                   Has("mm_malloc (size=64)") && Has("$1 = 2"));
        CHECK_THAT(lab.mdriver(command + " --line 2 -- -batch -ex frame").out, Has("mm_malloc (size=100)"));
    }
}
