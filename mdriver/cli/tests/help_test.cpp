#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("each command's help has two examples, and they run") {
    const Lab lab;
    lab.write("mm.c", explicit_allocator());
    lab.write("submissions/a/mm.c", explicit_allocator());
    lab.write("mtrace.log", "= Start\n@ ./a:[0x1] + 0x100 0x10\n@ ./a:[0x1] - 0x100\n");
    lab.write("mixed.script", tiny_trace);
    Strings names{"mdriver"};
    const std::string overview = lab.mdriver("help").out;
    for (const std::string& line : split(overview.substr(overview.find("Commands, each")), '\n'))
        if (line.starts_with("  mdriver "))
            names.push_back(line.substr(2, line.find("  ", 2) - 2));
    CHECK(names.size() == 18);
    for (const std::string& name : names) {
        const Strings lines = split(lab.shell(name + " --help").out, '\n');
        REQUIRE(lines.at(2) == "Examples:");
        for (const std::string& example : {lines.at(3), lines.at(5)}) {
            INFO(example);
            CHECK(example.starts_with("  " + name));
            // These two need an allocator that fails, so only their flags are tried.
            const bool needs_failure = is_one_of(name, {"mdriver shrink", "mdriver debug"});
            const Outcome outcome = lab.shell(example + (name == "mdriver grade" ? " --allow-weak-sandbox"
                                                         : needs_failure         ? " --mm none.c"
                                                                                 : ""));
            INFO(outcome.err);
            CHECK((needs_failure ? contains(outcome.err, "none.c: no such file") : outcome.code == 0));
        }
    }
}

TEST_CASE("a mistyped command, flag or choice suggests the nearest") {
    const Lab lab;
    for (const auto& [typed, meant] : {std::pair{"expalin", "'explain'"},
                                       {"trace recrod", "'trace record'"},
                                       {"--editon 2016", "'--edition'"},
                                       {"-edition 2016", "'--edition'"},
                                       {"grade --gradebok x", "'--gradebook'"},
                                       {"--cost cuont", "'count'"}}) {
        const Outcome outcome = lab.mdriver(typed);
        CHECK(outcome.code == 2);
        CHECK_THAT(outcome.err, Has(std::string("did you mean ") + meant));
    }
}

TEST_CASE("a page that is named as something else gets a note") {
    const Lab lab;
    CHECK_THAT(lab.mdriver("view explicit -f short1.rep -o heap.pdf").err, Has("writes a web page"));
    CHECK_THAT(lab.mdriver("view explicit -f short1.rep -o heap.html").err, !Has("writes a web page"));
}
