#include "mdriver/grade/tests/class.hpp"
#include "mdriver/support/format.hpp"

#ifdef __x86_64__

using namespace mdriver;
using namespace mdriver::testing;

namespace {

const Strings every_build{"--bits 64", "--bits 32", "--bits 64 --cost count", "--bits 32 --cost count",
                          "--emulate"};

/// `code` runs in mm_init, and `h` is 4 KiB of heap with an emulated page's edge at 1024.
void expect_sound(const std::string& globals, const std::string& code, const std::string& flags = "",
                  const Strings& builds = every_build) {
    const Lab lab;
    lab.write("t.rep", tiny_trace);
    lab.write("mm.c",
              "#define _GNU_SOURCE\n" +
                  allocator_with(
                      {.globals = "#include <errno.h>\n#include <strings.h>\n" + globals,
                       .init = "char* volatile start = mem_sbrk(4096); char* h = memset(start, 0, 4096);\n" +
                               code}));
    for (const std::string compiler : {"gcc", "clang"}) {
        lab.write("mdriver.toml",
                  formatted("[build]\ncompiler = '{}'\nflags = ['-O2', {}]\n", compiler, flags));
        for (const std::string& build : builds) {
            const json report = lab.report("-f t.rep " + build);
            INFO(compiler << " " << build << ": " << report["findings"]);
            CHECK(kinds(report).empty());
        }
    }
}

} // namespace

TEST_CASE("the functions of string.h work on the heap in every build") {
    expect_sound(
        "static int order(const void* a, const void* b) { return *(const char*)a - *(const char*)b; }", R"(
        char* s = h + 1020; char* rest;
        assert(stpcpy(s, "free list") == s + 9 && strlen(s) == 9 && strnlen(s, 3) == 3);
        assert(memchr(s, 'l', 99) == s + 5 && memrchr(s, 'e', 9) == s + 3 && rawmemchr(s, 't') == s + 8);
        assert(strchr(s, 'e') == s + 2 && !strchr(s, 'z') && strrchr(s, 'e') == s + 3 && strchrnul(s, 'z') == s + 9);
        assert(memmem(s, 9, "list", 4) == s + 5 && !memmem(s, 8, "list", 4) && strstr(s, "e l") == s + 3);
        assert(strcmp(s, "free") > 0 && !strncmp(s, "fresh", 3) && !strcasecmp(s, "FREE LIST") && memcmp(s, "g", 1) < 0);
        assert(strspn(s, "fer") == 4 && strcspn(s, "ti") == 6 && strpbrk(s, "st") == s + 7);
        assert(!strcmp(strncat(strcat(strncpy(h, s, 64), "s"), s, 2), "free listsfr"));
        assert(memccpy(h, s, ' ', 9) == h + 5);
        qsort(s, 9, 1, order);
        assert(!strcmp(s, " eefilrst") && bsearch("l", s, 9, 1, order) == s + 5 && !bsearch("m", s, 9, 1, order));
        if (sizeof rest == 8) assert(strtok_r(s, " l", &rest) == s + 1 && !strcmp(rest, "rst"));
        explicit_bzero(s, 9);
        assert(!s[8]);)",
        "'-fno-builtin'");
}

TEST_CASE("what compilers make of plain C works in every build") {
    expect_sound("long noprev, ripe[4]; typedef struct { long word[40]; } large; static int twice(int x) { "
                 "return 2 * x; }",
                 R"(
        unsigned long long* volatile words = (void*)h;
        words[0] = 1ull << 40;
        assert(__builtin_ctzll(words[0]) == 40 && __builtin_popcountll(words[0]) == 1);
        *(long* volatile*)(h + 8) = &noprev;
        h[100] = h[101] = 1;
        size_t length = 0;
        while (((char*)words)[100 + length]) length++;
        assert(length == 2);
        *(large*)(h + 900) = *(large*)words;
        *(int (*volatile*)(int))(h + 2048) = twice;
        assert((*(int (*volatile*)(int))(h + 2048))(h[1000]) == 2);)");
}

TEST_CASE("a wide store may lie across the edge of an emulated page") {
    if (!__builtin_cpu_supports("avx2"))
        return;
    expect_sound(R"(typedef char wide __attribute__((vector_size(32), aligned(1)));
        __attribute__((target("avx2"), noinline)) static void fill(char* at) { *(wide*)at = (wide){0} + 7; })",
                 "fill(h + 1000); assert(h[999] == 0 && h[1000] == 7 && h[1031] == 7 && h[1032] == 0);");
}

TEST_CASE("functions of long numbers work at 32 bits") {
    expect_sound("", R"(char* ends[2] = {0, h}; volatile long seven = 7;
        strcpy(h, "4294967295x -5 99999999999");
        assert(strtoul(h, ends, 10) == 4294967295u && ends[0] == h + 10 && ends[1] == h);
        assert(strtoul(h + 11, 0, 10) == -5ul && strtol(h + 11, 0, 10) == -5);
        assert(strtol(h + 14, 0, 10) == 2147483647 && errno == ERANGE);
        assert(ldiv(-seven, 2).quot == -3 && ldiv(-seven, 2).rem == -1);)",
                 "'-fno-builtin'", {"--bits 32"});
}

TEST_CASE("a failure beside a function that has no 32-bit adapter goes to a person") {
    const Lab lab;
    lab.write(
        "mm.c",
        allocator_with({.init = R"(long n[2] = {0, 1}; sscanf("5", "%ld", n); if (n[1] != 1) return -1;)"}));
    CHECK_THAT(lab.report("-f short1.rep --bits 32")["withheld"], Has("sscanf"));
}

TEST_CASE("a wild pointer into the stack's guard is a crash") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.free = "*(volatile int*)0x55555554 = 1;"}));
    CHECK(kinds(lab.report("-f short1.rep --bits 32")) == "crash");
}

TEST_CASE("an allocator's own function costs the same under any name") {
    const Lab lab;
    const auto kops = [&](const std::string& name) {
        lab.write(
            "mm.c",
            allocator_with(
                {.globals = formatted(
                     "#define OWN {}\n__attribute__((noinline)) int OWN(int x) {{ return x / 3; }}", name),
                 .malloc = "count = OWN(count + size);"}));
        return lab.report("-f short1.rep --bits 64 --cost count")["kops"];
    };
    CHECK(kops("log2") == kops("third"));
}

TEST_CASE("what the emulator cannot carry costs no points") {
    Class lab;
    lab.write("mdriver.toml", "edition = 2016\n[traces]\nfolder = 'traces'\n[giant]\ntraces = "
                              "['giant-few.rep']\n[score]\nthroughput_max = 0.5\nutil_min = 0\n");
    const std::map<std::string, std::string> codes{
        {"instruction", R"c(asm volatile("btq %1, (%0)" : : "r"(mem_sbrk(16)), "r"(1L) : "cc");)c"},
        {"library", R"(char* s = mem_sbrk(16); s[0] = 0; printf("%s%d", s, 1);)"},
        {"beyond", "count = *(volatile char*)mem_sbrk(0) & 0;"}};
    for (const auto& [name, code] : codes) {
        lab.write("class/" + name + "/mm.c", allocator_with({.init = code}, "2016"));
        const Outcome own = lab.mdriver("--emulate --mm class/" + name + "/mm.c");
        CHECK(own.code == 3);
        CHECK_THAT(own.err, Has("the emulator"));
    }
    lab.write("class/narrow/mm.c", allocator_with({.malloc = "if (size >> 32) p = NULL;"}, "2016"));
    const json rows = lab.grade();
    for (const auto& [name, code] : codes) {
        CHECK(rows[name]["score"].is_null());
        CHECK(rows[name]["report"]["penalty"] == 0);
        CHECK_THAT(rows[name]["to_do"].dump(), Has("the giant traces could not be run"));
    }
    CHECK(rows["narrow"]["report"]["penalty"] == 30);
    CHECK_THAT(lab.read("out/feedback/narrow.txt"), Has("30 for the emulated heap") && !Has("globals"));
}

TEST_CASE("a course's flags are left out or refused, and never fail a student") {
    const Lab lab;
    lab.write("mm.c", sound());
    const auto run = [&](const std::string& flags) {
        lab.write("mdriver.toml", "[build]\nflags = [" + flags + "]\n");
        return lab.mdriver("-f short1.rep --cost count");
    };
    const Outcome dropped = run("'-flto', '-masm=intel', '-fsanitize=address', '--coverage'");
    CHECK(dropped.code == 0);
    CHECK_THAT(dropped.err, Has("has -flto") && Has("has -masm=intel") && Has("has -fsanitize=address"));
    const Outcome refused = run("'-include', 'absent.h'");
    CHECK(refused.code == 2);
    CHECK_THAT(refused.err, Has("build.flags") && Has("absent.h"));
    lab.write("mm.c", "not C");
    CHECK(run("'-O1', '-Wall', '-Wmissing-prototypes', '-Werror'").code == 1);
}

TEST_CASE("a hand-in that is too new for the compiler gets no score") {
    Class lab;
    lab.write("mdriver.toml", "edition = 2016\n[traces]\nfolder = 'traces'\n");
    write_file(lab.path() / "old/bin/gcc", R"(#!/bin/sh
        /usr/bin/gcc "$@"; code=$?
        for word; do case $word in *.[ch])
            grep -qs 'const.* = 2 \* ' "$word" && echo "$word:1:1: error: initializer element is not constant" && code=1
        esac; done
        exit $code)",
               true);
    const std::string constants = "static const size_t wsize = 8; const size_t dsize = 2 * wsize;";
    lab.write("class/modern/mm.c", allocator_with({.globals = constants}, "2016"));
    lab.write("class/broken/mm.c", allocator_with({.globals = constants, .init = "nonsense;"}, "2016"));
    const Outcome graded =
        lab.shell("chmod 755 .; MDRIVER_CC=$PWD/old/bin/gcc mdriver grade class -o out --allow-weak-sandbox");
    CHECK_THAT(graded.out + graded.err,
               Has("grade with a newer compiler") && Has("too old for its constants"));
    CHECK_THAT(lab.read("out/grades.csv"), Has("\nmodern,,") && Has("\nbroken,0.00,"));
    CHECK_THAT(lab.read("out/feedback/broken.txt"), Has("It was built with gcc"));
    CHECK_THAT(lab.mdriver("package autolab -o a.tar").err, Has("GCC 8 or later"));
}

#endif
