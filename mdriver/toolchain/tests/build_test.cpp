#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

#ifdef __x86_64__
TEST_CASE("with no Makefile the width that works is used and named") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.malloc = "p = (char*)(uintptr_t)(unsigned)(uintptr_t)p;"}));
    CHECK(lab.report("-t short")["bits"] == 32);
    CHECK(lab.report("-t short --bits 64")["valid"] == false);
    lab.write("mm.c", allocator_with({.init = "if (sizeof(void*) != 8) return -1;"}));
    CHECK_THAT(lab.mdriver("-t short").out, Has("ran at 64 bits") && Has("Perf index"));
}

TEST_CASE("32-bit code sees what it would under -m32") {
    const Lab lab;
    lab.write("mm.c", allocator_with(
                          {.globals = "#include <errno.h>\n#include <math.h>\nstruct s { int a; double b; };",
                           .init = R"(errno = 0; mem_sbrk(-1);
        fprintf(stderr, "[%zu %ld %zu %d %s %g]", sizeof(long), -5L, sizeof(struct s), errno == ENOMEM, "x", log2(8 + count));)"}));
    CHECK_THAT(lab.mdriver("-f short1.rep --bits 32").err, Has("[4 -5 12 1 x 3]"));
}

TEST_CASE("32-bit code from Clang moves and fills whole words") {
    const Lab lab;
    lab.write("mdriver.toml", "bits = 32\n[build]\ncompiler = 'clang'\n");
    lab.write("mm.c", allocator_with({.init = R"c(long long from[4] = {1, 2, 3, 4}, to[4] = {0};
        void *s = from, *d = to;
        int n = 4;
        __asm__ volatile("rep;movsq (%%esi), %%es:(%%edi)" : "+S"(s), "+D"(d), "+c"(n) : : "memory");
        d = from, n = 4;
        __asm__ volatile("rep;stosq %%rax, %%es:(%%edi)" : "+D"(d), "+c"(n) : "a"(0LL) : "memory");
        if (to[3] != 4 || from[3] != 0) return -1;)c"}));
    CHECK(lab.report("-f short1.rep")["valid"] == true);
    CHECK(lab.report("-f short1.rep --cost count")["valid"] == true);
}
#endif

TEST_CASE("a course's x86 habits hold on every processor") {
    const Lab lab;
    lab.write("mdriver.toml", "[build]\nflags = ['-O2', '-mpopcnt']\n");
    lab.write("mm.c", allocator_with({.init = "if ((char)200 > 0) return -1;"}));
    CHECK(lab.report("-f short1.rep")["valid"] == true);
}

TEST_CASE("old habits of C still build") {
    const Lab lab;
    lab.write("mm.c",
              "/* \xb0\xa1 */\r\n#include \"config.h\"\r\n#include \"contracts.h\"\r\n" +
                  allocator_with({.globals = "inline __attribute__((noinline)) int one(void) { return 1; }\n"
                                             "int verbose, write_all; void stop(void) {}",
                                  .init = "REQUIRES(1); count = one() - 1 + later();"}) +
                  "int later() { return ALIGNMENT - 8; }");
    CHECK(lab.report("-t short")["valid"] == true);
}

TEST_CASE("an edit to a header or a helper file is never hidden by the cache") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.globals = "#include \"mine.h\"\nint extra(void);",
                                      .init = "mem_sbrk(SPARE + extra());"}));
    const auto heap_size = [&](const std::string& spare, const std::string& extra) {
        lab.write("mine.h", "#define SPARE " + spare + "\n");
        lab.write("extra.c", "int extra(void) { return " + extra + "; }\n");
        return lab.report("-f short1.rep")["traces"][0]["heap_size"].get<int>();
    };
    const int plain = heap_size("0", "0");
    CHECK(heap_size("16", "0") == plain + 16);
    CHECK(heap_size("16", "32") == plain + 48);
    CHECK(heap_size("0", "0") == plain);
}

TEST_CASE("Penn State's names and terabyte heap work") {
    const Lab lab;
    lab.write("mm.c", replace_all(allocator_with({}, "2016"), "mem_sbrk", "mm_sbrk"));
    lab.write("t.rep", "a 0 38000000000\na 1 8\nf 0\n");
    CHECK(lab.report("-f t.rep --heap-limit 1T")["traces"][0]["heap_size"] == 38'000'000'048);
}
