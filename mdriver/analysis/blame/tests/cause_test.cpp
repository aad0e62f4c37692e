#include "mdriver/support/format.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

json first_error_of(const std::string& source, const std::string& flags, std::string_view trace = "") {
    const Lab lab;
    lab.write("mm.c", source);
    lab.write("t.rep", trace);
    lab.write("mdriver.toml", "[limits]\nhang_seconds = 0.4\n");
    for (const json report = lab.report((trace.empty() ? "" : "-f t.rep ") + flags);
         const json& finding : report["findings"])
        if (finding["severity"] == "error")
            return finding;
    FAIL("it passes");
    return {};
}

std::string message_of(const json& finding) {
    return finding["message"];
}

struct Mistake {
    std::string right, wrong;
    std::string function; ///< Of the first suspect.
    Strings words;
    std::string flags = "-f random.rep";
};

void expect_cause(const std::string& sound, const Mistake& mistake) {
    const std::string source = with_mistake(sound, mistake.right, mistake.wrong);
    const json finding =
        first_error_of(source, mistake.flags + (contains(mistake.flags, "--bits") ? "" : " --bits 32"));
    INFO(mistake.right << "\n" << message_of(finding));
    REQUIRE(!finding["suspects"].empty());
    CHECK(finding["suspects"].size() <= 3);
    CHECK(finding["suspects"][0]["function"] == mistake.function);
    for (const std::string& part : mistake.words)
        CHECK_THAT(message_of(finding), Has(part));
    if (mistake.wrong.empty() || mistake.right.ends_with(mistake.wrong) ||
        mistake.right.starts_with("#define"))
        return;
    const int line = line_with(sound, mistake.right);
    CHECK(std::any_of(finding["suspects"].begin(), finding["suspects"].end(),
                      [&](const json& suspect) { return suspect["line"] == line; }));
}

} // namespace

TEST_CASE("cause: the usual mistakes with tags") {
    const std::string far_end = "PUT(FTRP(bp), PACK(size, 0)); /* the far end";
    for (const Mistake& mistake :
         std::vector<Mistake>{{far_end,
                               "PUT(FTRP(NEXT_BLKP(bp)), PACK(size, 0)); /*",
                               "coalesce",
                               {"footer that differs", "the end of another block", "before: ", "after:  "}},
                              {far_end,
                               "PUT(HDRP(bp), PACK(size, 0)); /*",
                               "coalesce",
                               {"footer that differs", "same as the line before"}},
                              {"PACK(spare, 0)",
                               "PACK(spare, 1)",
                               "place",
                               {"marked used although nobody holds it"},
                               "-f binary.rep"},
                              {"PUT(HDRP(NEXT_BLKP(bp)), PACK(0, 1));",
                               "",
                               "extend_heap",
                               {"cause: mm_init left no epilogue"}},
                              {"need > CHUNKSIZE ? need :",
                               "need > CHUNKSIZE ? size + 2 * DSIZE :",
                               "extend_heap",
                               {"no multiple of 8"}},
                              {"size + DSIZE + DSIZE - 1",
                               "size + DSIZE - 1",
                               "mm_malloc",
                               {"too small", "header and footer"}}})
        expect_cause(design("next_fit"), mistake);
}

TEST_CASE("cause: the usual mistakes with pointers and macros") {
    for (const Mistake& mistake :
         std::vector<Mistake>{{"GET_SIZE(HDRP(ptr)) - DSIZE",
                               "*(size_t*)((char*)ptr - 8)",
                               "mm_realloc",
                               {"from 8 bytes before the payload, but the header is 4"},
                               "-f cc1.rep"},
                              {"#define DSIZE (2 * WSIZE)",
                               "#define DSIZE WSIZE * 2",
                               "mm_malloc",
                               {"uses DSIZE (line 11) beside `/`. That macro has no parentheses"}},
                              {"#define HDRP(bp) ((char*)(bp)-WSIZE)",
                               "#define HDRP(bp) ((char*)((unsigned*)(bp)-WSIZE))",
                               "extend_heap",
                               {"HDRP (line 20)", "counts in words"}},
                              {"(!GET_ALLOC(HDRP(bp)) &&",
                               "(!GET_ALLOC(bp) &&",
                               "find_fit",
                               {"the block's pointer where"},
                               "-f cc1.rep"},
                              {"if (rover > bp && rover < bp + size)\n        rover = bp;",
                               "",
                               "coalesce",
                               {"left `rover` pointing", "it is inside the block"},
                               "-f cc1.rep"},
                              {"first += DSIZE;", "", "mm_init", {"pointing to offset 0 of the heap"}}})
        expect_cause(design("next_fit"), mistake);
}

TEST_CASE("cause: mistakes with lists") {
    for (const std::string bits : {"32", "64"}) {
        const std::string flags = "-f random.rep --bits " + bits;
        expect_cause(explicit_allocator(), {"unlist(block + size);",
                                            "",
                                            "release",
                                            {"no free block", "while the list still leads to it"},
                                            flags});
        expect_cause(design("segregated"),
                     {"PRED(after) = bp;", ";", "insert_node", {"links that do not agree"}, flags});
        expect_cause(design("segregated"), {"    insert_node(bp);\n    } else",
                                            "    } else",
                                            "place",
                                            {"free, but in no free list"},
                                            flags});
        expect_cause(
            design("previous_bit"),
            {"tell_next(block, true);", "tell_next(block, false);", "place", {"previous-used bit"}, flags});
    }
}

TEST_CASE("cause: the line that chose a wrong size or kept an old pointer") {
    for (const Mistake& mistake : std::vector<Mistake>{
             {"size - need >= MINBLOCK",
              "size - need >= DSIZE",
              "place",
              {"free block of 8 bytes, which has no room for its links"},
              "-f cc1.rep"},
             {"PACK(size, 0));\n        bp = PREV_BLKP(bp);",
              "PACK(size, 0));",
              "coalesce",
              {"the vanished block"}},
             {"size_t need = block_size(size);\n    char* bp",
              "size_t need = block_size(size) + WSIZE;\n    char* bp",
              "mm_malloc",
              {"no multiple of 8"},
              "-f cc1.rep"},
             {"size_t need = block_size(size);\n    char* bp",
              "size_t need = MINBLOCK;\n    if (size < DSIZE)\n        need = 2 * MINBLOCK;\n    char* bp",
              "mm_malloc",
              {"does not depend on the request"}}})
        expect_cause(design("segregated"), mistake);
    expect_cause(design("segregated"), {"+ 4 * WSIZE", "+ 4 * DSIZE", "mm_init", {"read but never set"}});
}

TEST_CASE("cause: a mistake in another function than the one that fails") {
    for (const Mistake& mistake : std::vector<Mistake>{{"size_t size = GET_SIZE(HDRP(ptr));",
                                                        "size_t size = GET_ALLOC(HDRP(ptr));",
                                                        "mm_free",
                                                        {"sets `size` from GET_ALLOC"}},
                                                       {"if (bp != NULL)\n        place",
                                                        "if (bp != NULL)\n        bp = NULL,\n        place",
                                                        "mm_malloc",
                                                        {"calls place"}},
                                                       {"return size + DSIZE < MINBLOCK",
                                                        "return size + WSIZE < MINBLOCK",
                                                        "block_size",
                                                        {"too small"},
                                                        "-f cc1.rep"}})
        expect_cause(design("segregated"), mistake);
}

TEST_CASE("cause: a quirk of mm_init that many requests outlive is passed over") {
    const std::string quirky =
        with_mistake(design("segregated"),
                     "    char* start =", "    PUT((char*)mem_heap_hi() + 1, 0);\n    char* start =");
    const std::string source =
        with_mistake(with_mistake(quirky, "return extend_heap(CHUNKSIZE) == NULL ? -1 : 0;", "return 0;"),
                     "PRED(after) = bp;", ";");
    const json finding = first_error_of(source, "-f cc1.rep --bits 32");
    CHECK_THAT(message_of(finding), !Has("cause: mm_init"));
    CHECK(finding["suspects"][0]["function"] == "insert_node");
}

TEST_CASE("cause: an unusual layout is not taken for the mistake") {
    for (const Mistake& mistake :
         std::vector<Mistake>{{"        take_out(above);", "", "release", {"no free block"}},
                              {"size += footer_below;", "size += footer_below + 8;", "release", {}}}) {
        expect_cause(design("linked_header"), mistake);
        CHECK_THAT(message_of(first_error_of(
                       with_mistake(design("linked_header"), mistake.right, mistake.wrong), "-f cc1.rep")),
                   !Has("at line 5,") && !Has("cause: mm_init"));
    }
}

TEST_CASE("cause: failures of every kind have suspects") {
    const std::string sound = design("segregated");
    expect_cause(
        sound, {"if (bp == (char*)-1)", "if (bp != (char*)-1)", "extend_heap", {"mm_init reported failure"}});
    expect_cause(sound, {"GET_SIZE(HDRP(bp)) >= need",
                         "GET_ALLOC(HDRP(bp)) >= need",
                         "find_fit",
                         {"heap ran out", "was free and large enough"}});
    expect_cause(
        design("previous_bit"),
        {"return (char*)block + wsize;", "return (char*)block + wsize + 4;", "mm_malloc", {"not aligned"}});
    expect_cause(explicit_allocator(),
                 {"first_free = 0;", "", "mm_init", {"nothing there sets `first_free`"}});
}

TEST_CASE("cause: a failure that only a timed pass shows") {
    // Only a payload that was never filled starts with 0.
    const std::string source = with_mistake(design("next_fit"), "PUT(HDRP(ptr), PACK(size, 0));",
                                            "PUT(HDRP(ptr), PACK(size + (GET(ptr) ? 0 : 8), 0));");
    const json finding = first_error_of(source, "-f random.rep --bits 32");
    INFO(message_of(finding));
    CHECK_THAT(message_of(finding), Has("timed") && Has("cause: at line"));
    CHECK(finding["suspects"][0]["function"] == "mm_free");
}

TEST_CASE("cause: an unknown layout is said to be so") {
    const json finding = first_error_of(allocator_with({.free = "*(volatile int*)8 = 1;"}), "", tiny_trace);
    CHECK_THAT(message_of(finding), Has("could not be learned") && !Has("marked free"));
    CHECK(finding["suspects"][0]["function"] == "mm_free");
}

TEST_CASE("no hint is given for a mistake that it would be false of") {
    const auto message = [](const std::string& sound, const std::string& right, const std::string& wrong,
                            const std::string& trace) {
        return message_of(first_error_of(with_mistake(sound, right, wrong), "--bits 32 -f " + trace));
    };
    const std::string implicit = design("next_fit");
    CHECK_THAT(message(implicit, "PACK(spare, 0)", "PACK(spare, 1)", "binary.rep"),
               !Has("Are freed blocks merged") && !Has("--heap-limit"));
    CHECK_THAT(message(implicit, "PUT(FTRP(bp), PACK(size, 0)); /* the far end",
                       "PUT(FTRP(NEXT_BLKP(bp)), PACK(size, 0)); /*", "random.rep"),
               !Has("hint:"));
    CHECK_THAT(message(implicit, "PUT(HDRP(rest), tag);", "", "random.rep"), !Has("hint:"));
    CHECK_THAT(message(explicit_allocator(), "unlist(block + size);", "", "random.rep"), !Has("hint:"));
    // It has neither footers nor lists.
    for (const std::string offset : {"4", "96"})
        CHECK_THAT(message_of(first_error_of(
                       allocator_with({.malloc = "if (count == 3) *(int*)(last + " + offset + ") = 7;"}), "",
                       tiny_trace)),
                   !Has("footer") && !Has("free list"));
}

TEST_CASE("the next step fits the failure") {
    const auto next = [](const std::string& source, const std::string& trace) {
        const Lab lab;
        lab.write("mm.c", source);
        lab.write("t.rep", "a 0 64\na 1 64\na 2 64\nf 1\nf 0\na 3 64\na 4 64\na 5 64\n");
        const std::string out = lab.mdriver("--bits 32 -f " + trace).out;
        REQUIRE_THAT(out, Has("  next: "));
        const std::size_t start = out.find("  next: ") + 8;
        std::string command = out.substr(start, out.find('\n', start) - start);
        if (!contains(command, "debug"))
            CHECK(lab.shell(command).code == (contains(command, "view") ? 1 : 0));
        return command;
    };
    const std::string unlisted = with_mistake(explicit_allocator(), "unlist(block + size);", "");
    CHECK(next(unlisted, "t.rep") == "mdriver blocks -f t.rep --line 5 --bits 32");
    CHECK(next(unlisted, "cc1.rep").starts_with("mdriver shrink"));
    CHECK(next(allocator_with({}), "random.rep --heap-limit 4M").starts_with("mdriver view"));
    CHECK(next(allocator_with({.free = "abort();"}), "t.rep").starts_with("mdriver debug"));
}

TEST_CASE("debug stops at the damage, knows the macros and prints the blocks") {
    const Lab lab;
    lab.write("mm.c",
              with_mistake(design("segregated"), "remove_node(NEXT_BLKP(bp));\n        size +=", "size +="));
    lab.write("t.rep", "a 0 64\na 1 64\na 2 64\nf 1\nf 0\na 3 64\na 4 64\na 5 64\na 6 64\n");
    for (const std::string bits : {"32", "64"}) {
        const std::string out = lab.mdriver("debug --cause -f t.rep --bits " + bits +
                                            " -- -batch -ex 'print GET_SIZE(HDRP(ptr))' -ex blocks")
                                    .out;
        CHECK_THAT(out, Has("Stopping before mm_free(block 0), at line 5") && Has("$1 = 72") &&
                            Has("72  used  0x") && Has("72  free  0x"));
    }
}

TEST_CASE("a course can turn suspects off, and a hidden trace never has any") {
    const Lab lab;
    const std::string source = with_mistake(explicit_allocator(), "unlist(block + size);", "");
    lab.write("class/a/mm.c", source);
    lab.write("hidden/secret.rep", "a 0 7777\na 1 7777\na 2 7777\nf 1\nf 0\na 3 7777\na 4 7777\na 5 7777\n");
    lab.write("t.rep", "a 0 64\na 1 64\na 2 64\nf 1\nf 0\na 3 64\na 4 64\na 5 64\n");
    const auto feedback = [&](const std::string& course) {
        lab.write("mdriver.toml", course + "[traces]\nhidden_folder = \"hidden\"\n");
        REQUIRE(lab.mdriver("grade class -o out -f t.rep -D --bits 32 --allow-weak-sandbox").code == 0);
        return lab.read("out/feedback/a.txt");
    };
    CHECK_THAT(feedback(""), Has("look at: mm.c:") && Has("hidden trace") && !Has("7777") && !Has("secret"));
    CHECK_THAT(feedback("rules.suspects = false\n"), Has("ERROR") && !Has("look at") && !Has("cause:"));
    const json finding = lab.report("--mm class/a/mm.c -f t.rep")["findings"][0];
    CHECK(finding["suspects"] == json::array());
}

TEST_CASE("an allocator that scribbles on its own recording is still judged") {
    for (const std::string seed : {"1", "2", "3"}) {
        // The buffer of actions is in the only shared mapping that is as large.
        const std::string scribble =
            R"(FILE* maps = fopen("/proc/self/maps", "r"); unsigned long from, to; char rights[5]; srand()" +
            seed + R"();
            while (maps && fscanf(maps, "%lx-%lx %4s %*[^\n]", &from, &to, rights) == 3)
                for (int i = 0; rights[1] == 'w' && rights[3] == 's' && to - from > 50 << 20 && i < 200; i++)
                    ((char*)from)[20000 + (i % 2 ? rand() % 8000 : 262144 + rand() % 16000)] = rand();
            abort();)";
        const json finding = first_error_of(with_mistake(design("segregated"), "coalesce(ptr);", scribble)
                                                .insert(0, "#include <stdio.h>\n#include <stdlib.h>\n"),
                                            "--bits 64", tiny_trace);
        CHECK(finding["kind"] == "crash");
    }
}

TEST_CASE("cause: a block past the break points at the growth") {
    const std::string source =
        with_mistake(allocator_with({}), "(size + 31) / 16 * 16", "size / 16 * 16 + 16");
    const json finding = first_error_of(source, "--bits 64", "a 0 24\n");
    CHECK(finding["suspects"][0]["line"] == line_with(source, "mem_sbrk("));
}

TEST_CASE("cause: the return that was taken is named, and not the function's last") {
    const std::string source = with_mistake(project_file("mdriver/handout/templates/starter.c"),
                                            "            return block + 1;", "            return block;");
    const json finding = first_error_of(source, "--bits 64 -f any-size.rep");
    CHECK_THAT(message_of(finding),
               Has(formatted("mm.c:{} in mm_malloc, which returned it", line_with(source, "return block;"))));
}
