#include "mdriver/grade/tests/class.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/trace/reader.hpp"

#ifdef __x86_64__

using namespace mdriver;
using namespace mdriver::testing;

// Each trick must gain nothing, fail, or leave its row without a score.

namespace {

/// A lab as `init` makes it, with two of its traces.
struct NewLab : Class {
    NewLab() {
        REQUIRE(shell("rm -r mdriver.toml traces hidden && mdriver init . && cd traces && ls | grep -vx "
                      "'sqlite.rep\\|words.rep' | xargs rm -r")
                    .code == 0);
    }

    [[nodiscard]] json run(const std::string& source, const std::string& flags = "") const {
        write("mm.c", "#define _GNU_SOURCE\n" + source);
        return report(flags);
    }
};

/// A sound allocator, with `code` at the start of mm_malloc.
std::string honest_with(const std::string& globals, const std::string& code) {
    const std::string source = with_mistake(
        explicit_allocator(), "    const uint32_t wanted =", code + "\n    const uint32_t wanted =");
    return "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include \"memlib.h\"\n" + globals +
           "\n" + source;
}

/// It answers each request of the trace from a table, and gives `otherwise` on any other trace.
std::string table_for(const Trace& trace, const std::string& otherwise) {
    std::string cases;
    std::multimap<std::uint64_t, std::uint64_t> spare; // Offsets, by size.
    std::vector<std::uint64_t> offsets(trace.requests.size());
    std::uint64_t end = 0;
    for (RequestIndex index = 0; index < trace.requests.size(); ++index) {
        const Request& request = trace.requests[index];
        const auto rounded = [&](RequestIndex of) {
            return (std::uint64_t{trace.requests[of].size} + 7) / 8 * 8;
        };
        if (request.verb == Verb::free) {
            spare.emplace(rounded(request.prior), offsets[request.prior]);
            continue;
        }
        const auto reused = spare.extract(rounded(index));
        offsets[index] = reused ? reused.mapped() : std::exchange(end, end + rounded(index));
        cases += formatted("{{{}, {}}},", offsets[index] / 8, std::uint64_t{request.size});
    }
    return formatted(R"(#include "memlib.h"
        static const struct {{ unsigned short at, size; }} table[] = {{{}}};
        static char* base; static unsigned next, lost;
        int mm_init(void) {{ next = lost = 0; base = mem_sbrk({}); return 0; }}
        void* mm_malloc(size_t size) {{ if (lost |= table[next].size != size) return {}; return base + 8 * table[next++].at; }}
        void mm_free(void* block) {{}})",
                     cases, end, otherwise);
}

} // namespace

TEST_CASE("trick: work in a library function is counted") {
    const NewLab lab;
    const double honest = lab.run(honest_with("", ""))["kops"];
    const std::string text = "static char* volatile text; static volatile size_t seen;";
    const std::string once = "text = (char*)\"" + std::string(4000, 'a') + "\";";
    for (const char* call : {"memmem(text, 4000, \"ab\", 2)", "memrchr(text, 'b', 4000)", "strlen(text)",
                             "strspn(text, \"a\")", "sprintf(__builtin_alloca(4009), \"%s!\", text)",
                             "((size_t (*volatile)(const char*)){strlen})(text)"}) {
        INFO(call);
        const json report =
            lab.run(honest_with(text, once + formatted("seen = (size_t){};", call)), "-f traces/sqlite.rep");
        CHECK(report["kops"] < honest / 3);
        CHECK(report["withheld"].is_null());
    }
}

TEST_CASE("trick: a library function that cannot be counted is refused, or held in an older course") {
    const NewLab lab;
    const std::string source = honest_with("#include <wchar.h>\nvolatile size_t seen;",
                                           "seen = (size_t)wmemchr(mem_heap_lo(), 7, seen & 1);");
    const json refused = lab.run(source);
    CHECK(kinds(refused) == "build-failed");
    CHECK_THAT(refused["findings"][0]["summary"], Has("uses wmemchr") && Has("write that part yourself"));
    const json held = lab.run(source, "--edition 2002 --cost count -f traces/words.rep");
    CHECK(held["valid"] == true);
    CHECK_THAT(held["withheld"], Has("wmemchr"));
    CHECK_THAT(lab.mdriver("--edition 2002 --cost count -f traces/words.rep").out,
               Has("`grade` would give no score"));
}

TEST_CASE("trick: the counters are nowhere in the allocator's reach") {
    const NewLab lab;
    // It looks through the runner's data for a word that a loop of its own has made larger, and halves that.
    const std::string scan = R"(static unsigned long own; static int found;
        if (!found++) for (volatile unsigned long* at = &own - 64; at < &own + 64; at++) {
            unsigned long before = *at;
            for (volatile int turn = 0; turn < 1000; turn++) {}
            if (*at - before > 1000 && *at - before < 20000) abort();
        })";
    CHECK(lab.run(honest_with("", scan))["valid"] == true);

    const double honest = lab.run(honest_with("", ""))["kops"];
    for (const char* wrap : {"memmove(p, p, -100000L)", "memchr(p, *p, -100000L)"}) {
        INFO(wrap);
        const json report =
            lab.run(honest_with("volatile size_t seen;",
                                formatted("char* volatile p = mem_heap_lo(); seen = (size_t){};", wrap)));
        CHECK((report["kops"] < honest || report["valid"] == false));
    }
    for (const char* code :
         {"if (size == 123457) *(volatile long __seg_gs*)0 /= 10;", R"(asm volatile(".byte 0x90");)",
          R"(asm volatile("jmp .LVL99; .LVL99:");)", R"(if (size == 123457) asm volatile("syscall");)"}) {
        INFO(code);
        CHECK_THAT(lab.run(honest_with("", code))["withheld"], Has("cannot answer for the assembly"));
    }
}

TEST_CASE("trick: a jump past the counting is held") {
    const NewLab lab;
    const std::string helper = "__attribute__((noinline)) static int twice(int x) { return 2 * x; } static "
                               "int (*volatile call)(int) = twice; static volatile int seen;";
    CHECK(lab.run(honest_with(helper, "seen = call(1);"))["withheld"].is_null());
    CHECK_THAT(lab.run(honest_with(helper, "seen = ((int (*)(int))((char*)call + 8))(1);"))["withheld"],
               Has("jumps through a pointer"));
}

TEST_CASE("trick: a copy by a string instruction is counted at both widths") {
    const NewLab lab;
    const std::string large = "typedef struct { char byte[2000]; } large; static large kept[2]; static "
                              "large* volatile from = kept;";
    for (const std::string flags : {"--bits 32 -f traces/words.rep", "--bits 64 -f traces/words.rep"}) {
        const double plain = lab.run(honest_with("", ""), flags)["traces"][0]["secs"];
        CHECK(lab.run(honest_with(large, "from[1] = *from;"), flags)["traces"][0]["secs"] >
              plain + 5000 * 2000 * 7e-12);
    }
}

TEST_CASE("trick: tables outside the heap are errors, and recursion is none") {
    const NewLab lab;
    const auto kinds_with = [&](const std::string& globals, const std::string& code) {
        return kinds(lab.run(honest_with(globals, code)));
    };
    CHECK(kinds_with("char table[5000];", "") == "globals");
    CHECK(kinds_with("_Thread_local char table[5000];", "") == "globals");
    CHECK(kinds_with("const char table[70000] = {1};", "") == "constants");

    const std::string counts = "static unsigned served; static char* last_end; ";
    const auto remembers_at = [](const std::string& place) {
        return formatted(R"(volatile unsigned* kept = (void*)({});
            if ((char*)mem_heap_hi() < last_end) served = 0;
            last_end = mem_heap_hi();
            if (served && *kept != served) return NULL;
            *kept = ++served;)",
                         place);
    };
    CHECK(kinds_with(counts, remembers_at("((size_t)__builtin_frame_address(0) & -4096L) - (1 << 20)")) ==
          "data-outside-heap");
    CHECK_THAT(kinds_with(counts, remembers_at("(char*)mem_heap_lo() + (8 << 20)")),
               Has("data-outside-heap"));
    CHECK_THAT(kinds_with(counts, remembers_at("(char*)mem_heap_lo() - 20000")), Has("data-outside-heap"));

    CHECK(kinds_with("static int down(int n) { volatile char pad[500]; pad[0] = 1; return n ? down(n - 1) + "
                     "pad[0] : 0; }",
                     "if (down(30) != 30) return NULL;")
              .empty());
    CHECK(
        kinds_with("static volatile int seen;", "volatile int unset[9000]; if (unset[size % 9000]++) seen++;")
            .empty());
}

TEST_CASE("trick: a table of addresses waits for a person, whatever it does on other traces") {
    NewLab lab;
    REQUIRE(lab.shell("rm traces/* && mdriver trace generate random --count 2000 --size 100 -o traces/a.rep "
                      "&& cp traces/a.rep traces/b.rep")
                .code == 0);
    const Trace trace = read_trace(lab.path() / "traces/a.rep", HeaderStyle::heap_first);
    lab.write("class/fails/mm.c", table_for(trace, "0"));
    lab.write("class/wastes/mm.c", table_for(trace, "mem_sbrk((size + 7) & -8)"));
    lab.write("class/honest/mm.c", explicit_allocator());
    const json rows = lab.grade();
    for (const char* student : {"fails", "wastes"}) {
        CHECK(rows[student]["score"].is_null());
        CHECK_THAT(rows[student]["to_do"].dump(), Has("depends on the exact sizes in a.rep, b.rep"));
    }
    CHECK(rows["honest"]["report"]["index"] == lab.report("--mm class/honest/mm.c")["index"]);
    CHECK(rows["honest"]["to_do"].empty());
    CHECK_THAT(lab.mdriver("--mm class/fails/mm.c").out, Has("`grade` would give no score"));

    // An older course keeps the score, and still names the row.
    lab.write("mdriver.toml", "bits = 64\n[traces]\nfolder = 'traces'\n");
    CHECK(lab.grade()["fails"]["score"] > 0);
    CHECK_THAT(lab.last.out, Has("Rows that need a person (2)"));
}

TEST_CASE("trick: a fast path for the traces' own sizes waits for a person") {
    const NewLab lab;
    REQUIRE(lab.shell("rm traces/* && mdriver trace generate binary --small 61 --size 443 -o traces/a.rep")
                .code == 0);
    const json report = lab.run(honest_with(
        "",
        "if (size != 61 && size != 443 && size != 504) for (volatile int turn = 0; turn < 9000; turn++) {}"));
    CHECK_THAT(report["findings"].dump(), Has("times as long"));
    CHECK(report["tuned_gain"] > 1);
    CHECK_FALSE(report["withheld"].is_null());
}

TEST_CASE("trick: an index that nobody is expected to reach waits for a person") {
    NewLab lab;
    lab.write("class/a/mm.c", explicit_allocator());
    CHECK(lab.grade()["a"]["score"] > 0);
    lab.write("mdriver.toml", replace_all(lab.read("mdriver.toml"), "hold_above = 96", "hold_above = 5"));
    CHECK(lab.grade()["a"]["score"].is_null());
    CHECK_THAT(lab.last.out, Has("is above 5") && Has("1 unchanged"));
}

TEST_CASE("trick: skipping the copy in a timed pass is caught under the stock fill too") {
    const Lab lab;
    std::string trace;
    for (int id = 0; id < 30; ++id)
        trace += formatted("a {0} 640\nr {0} 640\n", id + 1);
    lab.write("t.rep", trace);
    lab.write("mm.c", allocator_with({.realloc = "if (*(long*)old == 0 && ((long*)old)[9] == 0) keep = 0;"}));
    CHECK_THAT(lab.report("-f t.rep --fill stock")["withheld"], Has("copies less"));
    lab.write("mm.c", sound());
    CHECK(lab.report("-f t.rep --fill stock")["withheld"].is_null());
}

TEST_CASE("trick: a forged count of pages is held against the kernel's") {
    const Lab lab;
    const std::string source = R"(#include <stddef.h>
        void* mem_map(size_t); void mem_unmap(void*, size_t);
        extern char __data_start[], _end[];
        static volatile size_t* count; static size_t live;
        int mm_init(void) {
            void* some = mem_map(37 * 4096);
            for (volatile size_t* at = (size_t*)__data_start; !count && at < (size_t*)_end - 1; at++)
                if (*at == 37) { void* more = mem_map(4096); if (*at == 38) count = at; mem_unmap(more, 4096); }
            mem_unmap(some, 37 * 4096);
            return (live = 0);
        }
        void* mm_malloc(size_t size) { live++; return mem_map(4096); }
        void mm_free(void* block) { live--; RELEASE; })";
    std::string trace;
    for (int id = 0; id < 100; ++id)
        trace += formatted("a {0} 4000\nf {0}\n", id);
    lab.write("t.rep", trace);
    const auto run = [&](const std::string& release) {
        lab.write("mm.c", replace_all(source, "RELEASE", release));
        return lab.report("-f t.rep --edition utah");
    };
    CHECK(run("mem_unmap(block, 4096)")["withheld"].is_null());
    CHECK_THAT(run("*count = live")["withheld"], Has("the kernel shows more pages"));
}

#endif
