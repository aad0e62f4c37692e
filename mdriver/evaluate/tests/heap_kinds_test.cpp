#include "mdriver/grade/tests/class.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// Each block has pages of its own.
const std::string page_allocator = R"(#include <stddef.h>
void* mem_map(size_t);
void mem_unmap(void*, size_t);
int mm_init(void) { return 0; }
void* mm_malloc(size_t size) {
    size_t whole = (size + 16 + 4095) / 4096 * 4096;
    size_t* pages = mem_map(whole);
    if (pages[1] != 0) return NULL;
    pages[0] = pages[1] = whole;
    return pages + 2;
}
void mm_free(void* payload) {
    size_t* pages = (size_t*)payload - 2;
    mem_unmap(pages, pages[0]);
}
)";

const std::string segment_allocator = R"(#include <stdbool.h>
#include <string.h>
static char *next, *end;
bool myinit(void* start, size_t size) { next = start, end = next + size; return end[-1]++ == 0; }
__attribute__((noinline)) void* mymalloc(size_t size) {
    if (size == 0) return NULL;
    char* payload = next + 8;
    *(size_t*)next = size;
    next = payload + (size + 7) / 8 * 8;
    return payload;
}
void myfree(void* payload) { (void)payload; }
void* myrealloc(void* old, size_t size) {
    if (old == NULL) return mymalloc(size);
    void* moved = mymalloc(size);
    size_t had = ((size_t*)old)[-1];
    return size == 0 ? NULL : memcpy(moved, old, had < size ? had : size);
}
bool validate_heap(void) { return next < end; }
)";

} // namespace

TEST_CASE("a heap of pages is charged for what is mapped") {
    Class lab;
    lab.write("mdriver.toml",
              "edition = 'utah'\n[traces]\nfolder = 'traces'\n[results]\nAVG_LIBC_THRUPUT = 1\n");
    lab.write("traces/t.rep", "a 0 3000\na 1 5000\nf 0\nr 1 7000\nf 1\n");
    lab.write("mm.c", page_allocator);
    const json report = lab.report("");
    CHECK(report["traces"][0]["heap_size"] == 3 * 4096);
    int exponent = 0;
    const double rest = std::frexp(3001. / 4097 * 8001 / 12289 * 5001 / 8193 * 7001 / 8193, &exponent);
    const double instant = rest * std::exp2(exponent / 5.0);
    CHECK(report["scores"]["util_i"].get<double>() == Approx(100 * instant));
    CHECK(report["index"]["total"].get<double>() == Approx(30 * 8000. / 12288 + 30 * instant + 40));
    CHECK_THAT(lab.mdriver("").out, Has("(util_i)"));

    lab.write("class/a/mm.c", page_allocator);
    CHECK(lab.grade()["a"]["score"].get<double>() ==
          Approx(report["index"]["total"].get<double>()).margin(0.01));
    CHECK(lab.mdriver("view -o heap.html").code == 0);
    CHECK(lab.mdriver("-f random.rep -f realloc2.rep").code == 0);
}

TEST_CASE("misusing pages is found at its line") {
    const Lab lab;
    const auto [right, wrong, kind, words] =
        GENERATE(table<std::string, std::string, std::string, std::string>(
            {{"mem_map(whole)", "mem_map(size + 16)", "bad-mapping", "whole number of pages"},
             {"mem_unmap(pages, pages[0])", "mem_unmap(payload, pages[0])", "bad-mapping", "whole pages"},
             {"pages[0]);", "pages[0]); mem_unmap(pages, 4096);", "bad-mapping", "pages that are mapped"},
             {"mem_unmap(pages, pages[0])", "mem_unmap(pages, 2 * pages[0])", "bad-mapping",
              "a block in use"},
             {"pages[0]);", "pages[0]); *(volatile size_t*)pages = 0;", "crash", "segmentation fault"}}));
    lab.write("t.rep", "a 0 100\na 1 100\nf 0\nf 1\n");
    const std::string source = with_mistake(page_allocator, right, wrong);
    lab.write("mm.c", source);
    const json report = lab.report("--edition utah -f t.rep");
    REQUIRE(kinds(report) == kind);
    CHECK_THAT(report["findings"][0]["message"], Has(words));
    CHECK(report["findings"][0]["source"]["line"] == line_with(source, wrong));
}

TEST_CASE("a block must lie in mapped pages, and mem_sbrk gives none") {
    const Lab lab;
    lab.write("t.rep", "a 0 5000\n");
    lab.write("mm.c", with_mistake(page_allocator, "return pages + 2;",
                                   "mem_unmap(pages + 512, 4096); return pages + 2;"));
    CHECK(kinds(lab.report("--edition utah -f t.rep")) == "outside-heap");
    lab.write("mm.c", sound());
    CHECK(kinds(lab.report("--edition utah -f t.rep")) == "build-failed");
}

TEST_CASE("a folder of Stanford's runs its scripts on one segment") {
    Class lab;
    fs::remove(lab.path() / "mdriver.toml");
    for (const char* name : {"allocator.h", "segment.c"})
        lab.write(name, "");
    lab.write("test_harness.c", "int main(void) { printf(\"Evaluating\"); }\n");
    lab.write("Makefile", "explicit.o: CFLAGS += -O2\nall: test_explicit\ntest_explicit: test_%: %.o "
                          "segment.c test_harness.c\n\t$(CC) $^ -o $@\n");
    lab.write("explicit.c", segment_allocator);
    lab.write("samples/odd.script", "# A comment\na 1 0\nf 1\nf 3\nr 4 100\nr 4 20\nr 4 0\nr 4 30\na 4 9");
    const Outcome outcome = lab.mdriver("");
    CHECK(outcome.code == 0);
    CHECK_THAT(outcome.out,
               Has("on odd.script...successfully serviced 8 requests. (payload/segment = 100/201)") &&
                   Has("Utilization averaged 49%"));
    CHECK(lab.mdriver("view -o heap.html").code == 0);

    const std::string distrustful = with_mistake(segment_allocator, "next < end", "end - next > 4294967200");
    lab.write("explicit.c", distrustful);
    CHECK(kinds(lab.report("")) == "checkheap-failed");
    CHECK(lab.mdriver("-q").code == 0);

#ifdef __x86_64__
    lab.write("class/a/explicit.c", segment_allocator);
    lab.write("class/b/explicit.c", distrustful);
    CHECK(scores(lab.grade()) == json{{"a", 49}, {"b", 0}});
#endif
}

#ifdef __x86_64__
TEST_CASE("instructions are counted as Stanford's course counts them") {
    const Lab lab;
    const auto count = [&](const std::string& place, const std::string& script) {
        const std::string spin = R"(asm volatile("mov $1000, %%eax; 1: dec %%eax; jnz 1b" ::: "eax", "cc");)";
        lab.write("t.script", script);
        lab.write("explicit.c", with_mistake(segment_allocator, place, spin + place));
        return lab.report("--edition stanford -f t.script")["scores"]["instructions"].get<double>();
    };
    CHECK(count("char* payload =", "a 0 8\na 1 8\n") == Approx(4000).margin(100));
    CHECK(count("next = start", "a 0 8\n") < 100);
    // It goes off while one entry point calls another.
    CHECK(count("char* payload =", "a 0 8\nr 0 16\n") == Approx(2000).margin(100));
}

TEST_CASE("the count leaves the registers alone around a call of an entry point") {
    const Lab lab;
    lab.write("mdriver.toml", "edition = 'stanford'\n[build]\nflags = ['-O2']\n");
    lab.write("explicit.c", with_mistake(segment_allocator, "void* moved = mymalloc(size);", R"(void* moved;
    asm volatile("subq $256, %%rsp; movq %1, %%r11; movq %1, %%rdi; call myfree; movq %%r11, %0; addq $256, %%rsp" : "=b"(size) : "0"(size) : "r11", "rdi", "cc");
    moved = mymalloc(size);)"));
    CHECK(lab.report("-f short-realloc.rep")["valid"] == true);
}
#endif
