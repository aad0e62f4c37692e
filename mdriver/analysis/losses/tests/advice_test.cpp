#include "mdriver/support/format.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"
#include "mdriver/trace/writer.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// `pattern` for each number below `count`. It may use `{n}`, `{even}` and `{odd}` for 2n and 2n + 1, and
/// `{rising}` for a size that goes up.
std::string for_each_of(std::size_t count, const std::string& pattern) {
    std::string text;
    for (std::size_t n = 0; n < count; ++n)
        text +=
            filled_in(pattern, {{"n", n}, {"even", 2 * n}, {"odd", 2 * n + 1}, {"rising", 4000 + 200 * n}});
    return text;
}

std::string explicit_with(const std::string& right, const std::string& wrong) {
    return with_mistake(explicit_allocator(), right, wrong);
}

struct Weakness {
    std::string cause;
    std::string source;
    std::string cured; ///< A built-in that differs in that one thing.
    std::string trace;
    std::string said;
};

std::vector<Weakness> weaknesses() {
    const std::string never_merges =
        with_mistake(explicit_with("if (!(*word(block + size, -1) & USED))", "if (0)"),
                     "if (!(*word(block, -2) & USED))", "if (0)");
    return {
        {"tags", explicit_allocator(), "explicit:footers=free", for_each_of(9000, "a {n} 12\n"),
         "8 bytes of tags"},
        {"padding", explicit_with("(size + TAGS + 7) & ~7U", "(size + TAGS + 255) & ~255U"), "explicit",
         for_each_of(2000, "a {n} 136\n"), "takes 256 bytes where 144 would do"},
        {"unused-growth", explicit_with("CHUNK = 4096", "CHUNK = 1 << 20"), "explicit",
         for_each_of(1200, "a {n} 1000\n"), "never needed"},
        {"interleaving", explicit_allocator(), "reference",
         for_each_of(900, "a {even} 448\na {odd} 64\n") + for_each_of(900, "f {even}\n") +
             for_each_of(900, "a {even} 512\n"),
         "456 bytes, with 72 live bytes between"},
        {"realloc-copy", explicit_allocator(), "explicit:realloc=full",
         "a 0 100\n" + for_each_of(900, "r 0 {rising}\n"), "had room to stay"},
        {"not-merged", never_merges, "explicit",
         for_each_of(3000, "a {n} 200\n") + for_each_of(3000, "f {n}\n") + for_each_of(100, "a {n} 6000\n"),
         "free neighbours"},
        {"not-reused", explicit_with("link = *word(base + link, 0);", "link = 0;"), "explicit",
         for_each_of(300, "a {even} 5000\na {odd} 4200\n") + for_each_of(300, "f {even}\n") +
             "f 1\na 1 9100\na 900 5000\n" + for_each_of(290, "a 1{even:03} 5000\n"),
         "was large enough"},
        {"leak", explicit_with("    mm_free(ptr);\n    return moved;", "    return moved;"), "explicit",
         for_each_of(900, "a {n} 1000\nr {n} 1001\n"), "mm_realloc(block 0, 1001)"},
        {"placement", explicit_allocator(), "explicit:fit=best",
         for_each_of(400, "a {even} 1000\na 1{even:03} 8\na {odd} 1992\na 1{odd:03} 8\n") +
             for_each_of(400, "f {even}\n") + for_each_of(400, "f {odd}\n") +
             for_each_of(400, "a {even} 1000\n") + for_each_of(400, "a {odd} 1992\n"),
         "fits most tightly"},
    };
}

std::uint64_t accounted(const json& trace) {
    std::uint64_t bytes = trace["peak_payload"];
    for (const json& each : trace["causes"])
        bytes += each.get<std::uint64_t>();
    return bytes;
}

/// Its sizes are stored scrambled, which hides its layout.
std::string with_hidden_tags(std::string source) {
    source =
        with_mistake(source, "return *word(block, -1) & ~7U;", "return (*word(block, -1) ^ 0x5550) & ~7U;");
    source =
        with_mistake(source, "*word(block, -1) = size | used;", "*word(block, -1) = (size ^ 0x5550) | used;");
    return source;
}

} // namespace

TEST_CASE("each weakness comes first, and curing it earns what was promised") {
    for (const Weakness& weakness : weaknesses()) {
        INFO(weakness.cause);
        const Lab lab;
        lab.write("mm.c", weakness.source);
        lab.write("harmless.rep", "a 0 4000000\n");
        lab.write("costly.rep", weakness.trace);
        const std::string traces = " -f harmless.rep -f costly.rep";
        const json report = lab.report("explain" + traces);
        const json& first = report["advice"].at(0);
        CHECK(first["cause"] == weakness.cause);
        CHECK(first["trace"] == "costly.rep");
        CHECK_THAT(first["message"].get<std::string>(), Has(weakness.said));
        const json cured = lab.report("--allocator " + weakness.cured + traces);
        const double gained =
            30 * (cured["traces"][1]["util"].get<double>() - report["traces"][1]["util"].get<double>());
        CHECK(gained > 3);
        CHECK(gained == Approx(first["points"].get<double>()).margin(first["points"].get<double>() / 3));
    }
}

TEST_CASE("the causes and the payload add up to the heap") {
    const Lab lab;
    std::string traces;
    for (std::uint64_t seed = 1; seed <= 8; ++seed)
        traces += " -f " +
                  lab.write(formatted("{}.rep", seed),
                            format_trace(random_trace(seed, 150 * seed, 6 << seed), HeaderStyle::heap_first))
                      .string();
    lab.write("tags.c", design("previous_bit"));
    lab.write("hidden.c", with_hidden_tags(explicit_allocator()));
    for (const char* allocator :
         {"implicit", "next-fit", "explicit:coalesce=never", "explicit:coalesce=deferred,realloc=next",
          "segregated:fit=best,footers=free,realloc=full", "buddy", "bump", "reference", "tags.c",
          "hidden.c"}) {
        INFO(allocator);
        const json report = lab.report(formatted("explain {}{}", allocator, traces));
        REQUIRE(report["traces"].size() == 8);
        for (const json& trace : report["traces"])
            CHECK(accounted(trace) == trace["heap_size"]);
        for (const json& advice : report["advice"])
            CHECK(advice["points"] >= 0);
    }
}

TEST_CASE("an mm.c gets the account of the built-in that it copies") {
    const Lab lab;
    lab.write("mm.c", explicit_allocator());
    const json own = lab.report("explain");
    const json built_in = lab.report("explain explicit");
    CHECK(own["advice"] == built_in["advice"]);
    for (std::size_t trace = 0; trace < own["traces"].size(); ++trace)
        CHECK(own["traces"][trace]["causes"] == built_in["traces"][trace]["causes"]);
}

TEST_CASE("addresses alone show the causes where the tags cannot be read") {
    const Lab lab;
    for (const Weakness& weakness : weaknesses()) {
        if (weakness.cause == "leak") // Only tags tell a lost block from one that was passed over.
            continue;
        INFO(weakness.cause);
        lab.write("mm.c", with_hidden_tags(weakness.source));
        lab.write("t.rep", weakness.trace);
        CHECK_THAT(lab.mdriver("explain -f t.rep").out, Has("1. " + weakness.cause) && Has("estimates"));
    }
    lab.write("mm.c", allocator_with({}));
    lab.write("t.rep", for_each_of(100, "a {n} 1000\nf {n}\n"));
    CHECK_THAT(lab.mdriver("explain -f t.rep").out, Has("1. leak"));
}

TEST_CASE("a free block that is in no list is a leak") {
    const Lab lab;
    lab.write("mm.c", with_mistake(with_mistake(explicit_with("        list(block + wanted);\n", ""),
                                                "if (!(*word(block + size, -1) & USED))", "if (0)"),
                                   "if (!(*word(block, -2) & USED))", "if (0)"));
    lab.write("t.rep", for_each_of(200, "a {n} 1000\n"));
    CHECK(lab.report("explain -f t.rep")["advice"].at(0)["cause"] == "leak");
}

TEST_CASE("a block that is lost once the heap has stopped growing costs nothing") {
    const Lab lab;
    lab.write("mm.c", explicit_with("    mm_free(ptr);\n    return moved;", "    return moved;"));
    lab.write("t.rep", "a 0 100000\nf 0\n" + for_each_of(40, "a {n} 1000\nr {n} 1001\n"));
    CHECK(lab.report("explain -f t.rep")["traces"][0]["causes"]["leak"] == 0);
}

TEST_CASE("the reference is blamed for little") {
    for (const char* edition : {"2002", "2016"}) {
        const json report = Lab().report(formatted("explain reference --edition {}", edition));
        std::map<std::string, double> by_cause;
        for (const json& advice : report["advice"])
            CHECK((by_cause[advice["cause"]] += advice["points"].get<double>()) < 1);
        CHECK(!by_cause.empty());
    }
    const json compared = Lab().report("compare reference -f binary.rep -f binary2.rep -f realloc2.rep");
    for (const json& trace : compared["reports"][0]["traces"])
        CHECK(trace["reasons"]["needless_growth"] < trace["heap_size"].get<double>() / 200);
}

TEST_CASE("the hot lines are the search and the copy") {
    const Lab lab;
    const std::string source = explicit_allocator();
    lab.write("mm.c", source);
    lab.write("mdriver.toml", "edition = \"2002\"\n[score]\nthroughput_max = 1000000\n");
    lab.write("search.rep", for_each_of(1000, "a {even} 16\na {odd} 16\n") + for_each_of(1000, "f {even}\n") +
                                for_each_of(2000, "a 1{n:04} 5000\n"));
    const json search = lab.report("explain -f search.rep")["hot_lines"].at(0);
    CHECK(search["file"] == "mm.c");
    CHECK(search["function"] == "mm_malloc");
    CHECK(search["line"] == line_with(source, "while (link != 0"));
    CHECK(search["share"] > 0.9);
    // Half of the mallocs pass a thousand free blocks.
    CHECK_THAT(lab.mdriver("explain -f search.rep").out, Has("throughput: ") && Has("loop takes 50"));

    lab.write("copy.rep", "a 0 100\n" + for_each_of(900, "r 0 {rising}\n"));
    const json copy = lab.report("explain -f copy.rep --bits 64")["hot_lines"].at(0);
    CHECK(copy["line"] == line_with(source, "memcpy("));
    CHECK_THAT(copy["message"].get<std::string>(), Has("91.5 KiB for each realloc"));

    lab.write("mdriver.toml", "edition = \"2002\"\n[score]\nthroughput_max = 1\n");
    CHECK_THAT(lab.mdriver("explain -f search.rep").out,
               Has("more speed earns nothing") && !Has("% of the work"));
    CHECK(!lab.report("explain -f search.rep")["hot_lines"].empty());
}

TEST_CASE("explain tells a failing allocator its fault instead") {
    const Lab lab;
    lab.write("mm.c", allocator_with({.free = "abort();"}));
    const Outcome outcome = lab.mdriver("explain -t short");
    CHECK(outcome.code == 1);
    CHECK_THAT(outcome.out, Has("abort") && Has("must pass every trace"));
}

TEST_CASE("only a terminal is pointed to explain, and a teacher can turn it off") {
    const Lab lab;
    const auto on_terminal = [&](const std::string& flags) {
        return lab.shell(formatted("script -qec 'mdriver --allocator implicit -t short {}' /dev/null", flags))
            .out;
    };
    CHECK_THAT(on_terminal(""), Has("went: mdriver explain --allocator implicit -t short"));
    CHECK_THAT(on_terminal("-g"), Has("perfidx") && !Has("explain"));
    CHECK_THAT(lab.mdriver("--allocator implicit -t short").out, !Has("explain"));
    lab.write("mdriver.toml", "edition = \"2002\"\n[rules]\nadvice = \"off\"\n");
    CHECK_THAT(on_terminal(""), Has("Perf index") && !Has("explain"));
    const Outcome refused = lab.mdriver("explain implicit");
    CHECK(refused.code == 2);
    CHECK_THAT(refused.err, Has("rules.advice"));
}

TEST_CASE("class feedback has advice if asked, and none on hidden traces") {
    const Lab lab;
    lab.write("class/ada/mm.c", explicit_allocator());
    lab.write("open/open.rep", for_each_of(9000, "a {n} 12\n"));
    lab.write("closed/secret.rep", "a 0 100\n" + for_each_of(900, "r 0 {rising}\n"));
    const std::string course = "edition = \"2002\"\n[traces]\nfolder = \"open\"\npublic = [\"open.rep\"]\n"
                               "hidden_folder = \"closed\"\nhidden = [\"secret.rep\"]\n";
    const auto grade = [&](const std::string& more, const std::string& flags = "") {
        lab.write("mdriver.toml", course + more);
        const Outcome outcome = lab.mdriver("grade class -o out --allow-weak-sandbox" + flags);
        REQUIRE(outcome.code == 0);
        return outcome.out + outcome.err + lab.read("out/feedback/ada.txt");
    };
    const std::string asked = "[rules]\nadvice = \"feedback\"\n";
    CHECK_THAT(grade(""), !Has("points went"));
    CHECK_THAT(grade(asked), Has("has no advice") && !Has("points went"));
    CHECK_THAT(grade(asked, " --regrade all"), Has("1. tags: 7.") && Has("open.rep, 7."));
    CHECK_THAT(grade(asked), Has("1. tags") && !Has("secret") && !Has("realloc") && !Has("has no advice"));
    CHECK_THAT(grade(""), !Has("points went"));
}
