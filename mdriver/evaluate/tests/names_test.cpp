#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("messages call the entry points what the course calls them") {
    const Lab lab;
    lab.write("mdriver.toml",
              "bits = 64\n[interface]\ninit = 'start'\nmalloc = 'take'\nfree = 'give'\nrealloc = 'resize'\n");
    lab.write("t.rep", tiny_trace);
    const auto told = [&](const Faults& faults, const std::string& command = "") {
        std::string source = allocator_with(faults);
        for (const auto& [usual, own] : {std::pair{"mm_init", "start"},
                                         {"mm_malloc", "take"},
                                         {"mm_free", "give"},
                                         {"mm_realloc", "resize"}})
            source = replace_all(source, usual, own);
        lab.write("mm.c", source);
        std::string text = lab.mdriver(command + " -f t.rep").out;
        CHECK_THAT(text, !Has("mm_"));
        return text;
    };
    CHECK_THAT(told({.malloc = "if (count == 2) p += 1;"}), Has("take(100) returned"));
    CHECK_THAT(told({.free = "abort();"}), Has("give(block 0) called abort"));
    CHECK_THAT(told({.realloc = "keep = 0;"}), Has("resize(block 1, 300) did not keep"));
    CHECK_THAT(told({.init = "return -1;"}), Has("start reported failure"));
    CHECK_THAT(told({.globals = "static int runs;", .init = "runs++;", .free = "if (runs > 1) abort();"}),
               Has("start must reset") || Has("the second start did not reset"));
    CHECK_THAT(told({.init = "mem_sbrk(1 << 20);"}, "explain"), Has("little in start"));
    CHECK_THAT(told({}, "blocks --line 2"), Has("After take(100)"));
}
