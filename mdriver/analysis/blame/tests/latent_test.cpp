#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// The notes of a run with -D, which must pass.
std::string notes_under_d(const std::string& source, std::string_view trace, const std::string& bits = "64") {
    const Lab lab;
    lab.write("mm.c", source);
    lab.write("t.rep", trace);
    const json report = lab.report((trace.empty() ? "-c cc1.rep" : "-c t.rep") + (" -D --bits " + bits));
    CHECK(report["valid"] == true);
    CHECK(kinds(report).empty());
    return join(report["notes"].get<Strings>(), "\n");
}

constexpr std::string_view one_merge = "a 0 64\na 1 64\na 2 64\nf 1\nf 0\n";

} // namespace

TEST_CASE("the flag -D notes damage that the trace does not live to suffer from") {
    CHECK_THAT(notes_under_d(with_mistake(explicit_allocator(), "unlist(block + size);", ""), one_merge),
               Has("mm_free(block 0) at line 5 of t.rep left the free list leading to something that is no "
                   "free block"));
    CHECK_THAT(
        notes_under_d(with_mistake(design("next_fit"), "PUT(FTRP(bp), PACK(size, 0)); /* the far end", "/*"),
                      one_merge),
        Has("line 5 of t.rep left a footer"));
    CHECK_THAT(notes_under_d(with_mistake(design("next_fit"), "PACK(spare, 0)", "PACK(spare, 1)"), one_merge),
               Has("nobody holds it"));
}

TEST_CASE("the flag -D says nothing of a sound allocator, even one that breaks the usual rules") {
    // Small blocks wait in a list of their own, still marked used.
    std::string quick = with_mistake(design("segregated"), "static char** heads;",
                                     "static char** heads;\nstatic char* quick;");
    quick = with_mistake(quick, "char* start =", "quick = NULL;\nchar* start =");
    quick = with_mistake(
        quick, "char* bp = find_fit(need);",
        "char* bp = quick;\nif (bp && need == 24) { quick = PRED(bp); return bp; }\nbp = find_fit(need);");
    quick = with_mistake(
        quick, "PUT(HDRP(ptr), PACK(size, 0));",
        "if (size == 24) { PRED(ptr) = quick; quick = ptr; return; }\nPUT(HDRP(ptr), PACK(size, 0));");
    // A used block's footer only has to say that it is used.
    const std::string lazy = with_mistake(design("next_fit"), "PUT(FTRP(bp), PACK(need, 1));",
                                          "PUT(FTRP(bp), need == 48 ? 9 : PACK(need, 1));");
    for (const std::string& source :
         {explicit_allocator(), design("next_fit"), design("segregated"), design("previous_bit"),
          design("linked_header"), allocator_with({}), quick, lazy})
        for (const std::string bits : {"32", "64"})
            CHECK(notes_under_d(source, "", bits).empty());
}

TEST_CASE("the flag -D calls the textbook's mm_check, whose word is only a note") {
    const auto with_check = [](const std::string& body) {
        return allocator_with({.globals = "int mm_check(void) { " + body + " }"});
    };
    CHECK(notes_under_d(with_check("return 1;"), one_merge).empty());
    CHECK_THAT(notes_under_d(with_check("if (count == 2) puts(\"odd tag\"); return count != 2;"), one_merge),
               Has("mm_check returned 0 after mm_malloc(64) at line 2") && Has("odd tag"));
    CHECK_THAT(notes_under_d(with_check("return count == 3 ? *(volatile int*)8 : 1;"), one_merge),
               Has("mm_check crashed after mm_malloc(64) at line 3"));
    CHECK(notes_under_d(allocator_with({.globals = "static int mm_check(void) { return 0; }"}), one_merge)
              .empty());
}

TEST_CASE("memcpy on ranges that overlap is a warning with its line") {
    const std::string source = allocator_with({.realloc = "if (p != NULL) memcpy(p, old, size);"});
    const Lab lab;
    lab.write("mm.c", source);
    lab.write("t.rep", "a 0 24\nr 0 300\nf 0\n");
    for (const std::string flags : {"--bits 32", "--bits 64", "--bits 64 --cost count"}) {
        const json report = lab.report("-f t.rep " + flags);
        CHECK(report["valid"] == true);
        REQUIRE(kinds(report) == "overlapping-copy");
        CHECK(report["findings"][0]["source"]["line"] == line_with(source, "memcpy(p, old, size)"));
    }
    lab.write("mm.c",
              replace_all(source, "memcpy(p, old, size)", "memmove(p, old, size), memcpy(p, p, keep)"));
    CHECK(kinds(lab.report("-f t.rep")).empty());
}
