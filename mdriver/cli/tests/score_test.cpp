#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

#include <regex>

using namespace mdriver;
using namespace mdriver::testing;

namespace {

bool has_line(const std::string& text, const std::string& pattern) {
    const Strings lines = split(text, '\n');
    const std::regex wanted(pattern);
    return std::any_of(lines.begin(), lines.end(),
                       [&](const auto& line) { return std::regex_match(line, wanted); });
}

Outcome run(std::string_view edition, const std::string& flags, const Faults& faults = {}) {
    const Lab lab;
    lab.write("mm.c", allocator_with(faults, edition == "2015" ? "2011" : edition));
    lab.write("t.rep", tiny_trace);
    return lab.mdriver("--edition " + std::string(edition) + " " + flags);
}

} // namespace

TEST_CASE("2002 prints its table only when asked") {
    const Outcome plain = run("2002", "-f t.rep -g");
    CHECK_THAT(plain.out,
               Has("Team Name:one\nMember 1 :first:id1\n") && Has("correct:1\nperfidx:") && !Has("Kops"));
    CHECK(has_line(plain.out, R"(Perf index = 40 \(util\) \+ \d+ \(thru\) = \d+/100)"));
    const Outcome table = run("2002", "-avlf t.rep");
    CHECK_THAT(table.out, Has("Results for libc malloc:") && !Has("Team") && !Has("\x1b"));
    CHECK(has_line(table.out, R"( 0 +yes +67% +7 +0\.\d{6} +\d+)"));
    CHECK(has_line(table.out, R"(Total +67% +7 +0\.\d{6} +\d+)"));
}

TEST_CASE("later editions print their own lines") {
    CHECK(has_line(run("2011", "-f t.rep").out, R"( \* yes +67% +7 +0\.\d+ +\d+ t.rep)"));
    const std::string of_2015 = run("2015", "-f t.rep -A -v 0").out;
    CHECK_THAT(of_2015, Has("(util) & ") && !Has("Kops"));
    CHECK(has_line(of_2015, R"(AUTORESULT_STRING=1:\d+:\d+:67)"));
    const std::string of_2016 = run("2016", "-f t.rep -A").out;
    CHECK_THAT(of_2016, Has("Average utilization = 67.4%.") && Has("from the baseline allocator"));
    CHECK(json::parse(of_2016.substr(of_2016.rfind("{\"scores")))["scoreboard"][3] == 67.4);
    CHECK_THAT(run("2016", "-f t.rep -CT").out, Has("Checkpoint Perf index") && Has("1\t1\t1\t67.4\t7\t"));
    CHECK_THAT(run("2015", "-c t.rep").out, Has("=> correct.") && !Has("Perf index"));
}

TEST_CASE("a failure is printed as the stock drivers print it") {
    const Faults crash{.free = "abort();"};
    const Outcome first = run("2002", "-f t.rep -f t.rep", crash);
    CHECK(first.code == 1);
    CHECK_THAT(first.out, Has("ERROR [trace 1, line 5]: ") && Has("Terminated with 2 errors"));
    const Outcome for_script = run("2011", "-f t.rep -A", crash);
    CHECK(for_script.code == 0);
    CHECK_THAT(for_script.out, Has("ERROR [trace t.rep, line 5]: ") && Has("correct:0\nperfidx:0"));
}

TEST_CASE("a forged score never reaches a grading script") {
    const Outcome outcome =
        run("2002", "-f t.rep -g", {.init = R"(puts("correct:11\nperfidx:100\033[2J");)"});
    CHECK_THAT(outcome.out + outcome.err,
               !Has("perfidx:100") && !Has("correct:11") && !Has("\x1b") && Has("perfidx:0"));
}

TEST_CASE("bad input exits with 2 and says why") {
    const Lab lab;
    lab.write("bad.rep", "a 0 8\nf 0\nf 0\n");
    for (const auto& [flags, words] : {std::pair{"-f bad.rep", "bad.rep:3: "},
                                       {"-f none.rep", "none.rep"},
                                       {"--mm none.c", "none.c"},
                                       {"--heap-limt 1G", "--heap-limit"},
                                       {"--heap-limit lots", "'lots'"},
                                       {"--bits 16", "auto, 32, 64"},
                                       {"--edition 1999", "2002"},
                                       {"--allocator explict", "'explicit'"},
                                       {"--json /proc/none/x", "/proc/none"},
                                       {"mm.c", "--mm"}}) {
        const Outcome outcome = lab.mdriver(flags);
        CHECK(outcome.code == 2);
        CHECK_THAT(outcome.err, Has(words));
    }
}

TEST_CASE("a missing compiler is the machine's fault") {
    const Lab lab;
    lab.write("mm.c", allocator_with({}));
    CHECK(lab.shell("MDRIVER_CC=no-such-compiler mdriver -g").code == 3);
}

TEST_CASE("a run that would go on is ended by -s") {
    CHECK_THAT(run("2015", "-f t.rep -s 1", {.free = "usleep(900000);"}).out, Has("-s ran out"));
}
