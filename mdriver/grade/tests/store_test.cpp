// The archives in testing/released hold what a release wrote: traces, a report and a grading folder, with the
// course file and the class that they came from. Commit 1f9acee wrote version 1, and 5d35fc2 version 2.
// In version-2-term, 5d35fc2 lost a decision about each of Ann, Bob, Cy, Ed and Gus.

#include "mdriver/grade/tests/class.hpp"
#include "mdriver/support/format.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

void unpack_release(const Class& lab, const std::string& version = "1") {
    const std::string archive =
        formatted(MDRIVER_SOURCE "/mdriver/testing/released/version-{}.tar.gz", version);
    REQUIRE(lab.shell("rm -r traces hidden && tar xf " + shell_word(archive)).code == 0);
}

/// Every key is still there. With `same_values`, so is every value.
void check_kept(const json& old, const json& now, bool same_values) {
    if (old.is_structured()) {
        for (const auto& item : old.items()) {
            INFO(item.key());
            REQUIRE((old.is_array() ? now.size() == old.size() : now.contains(item.key())));
            check_kept(item.value(), old.is_array() ? now[std::stoul(item.key())] : now[item.key()],
                       same_values);
        }
    } else if (same_values && old.is_number_float()) {
        CHECK(now.get<double>() == Approx(old.get<double>()));
    } else if (same_values) {
        CHECK(now == old);
    }
}

} // namespace

TEST_CASE("a released course file and traces give the released report") {
    const Class lab;
    unpack_release(lab);
    const json old = json::parse(lab.read("report.json"));
    const json now = lab.report("--mm class/eeng/mm.c");
    check_kept(old, now, false);
    for (const char* key : {"schema", "valid", "util", "index", "points"})
        check_kept(old[key], now[key], true);
    CHECK(lab.mdriver("--mm class/eeng/mm.c").out == lab.read("report.txt"));
}

TEST_CASE("a released grading folder opens whole without running anything") {
    Class lab;
    unpack_release(lab);
    const json old = json::parse(lab.read("out/grades.json"))["submissions"];
    const std::string headings = split(lab.read("out/grades.csv"), '\n')[0];
    const std::string book = lab.read("out/gradebook.csv");
    const std::string files = lab.shell("cd out && ls feedback results sources/*").out;

    const Outcome opened = lab.shell("MDRIVER_CC=/bin/false mdriver grade -o out");
    REQUIRE(opened.code == 0);
    CHECK_THAT(opened.out,
               Has("6 unchanged") && Has("an older mdriver measured 6") && !Has("Scores that changed"));
    check_kept(old, json::parse(lab.read("out/grades.json"))["submissions"], true);
    CHECK(lab.read("out/grades.csv").starts_with(headings + ","));
    CHECK(lab.read("out/gradebook.csv") == book);
    CHECK(lab.shell("cd out && ls feedback results sources/*").out == files);

    CHECK(json::parse(lab.read("out/store/class.json"))["edition"] == "2002");

    // Its students are those of the same export, and its cells are ours to change.
    lab.write("class/cruzcy_103_9004_mm.c", sound());
    lab.set_rubric(50);
    CHECK(lab.grade("class --gradebook out/gradebook.csv").size() == old.size());
    CHECK_THAT(lab.last.out, Has("5 unchanged"));
    CHECK_THAT(lab.read("out/gradebook.csv"),
               Has("aadler,A,7.00,50.00") && Has("ccruz,A,,50.00") && Has("iito,A,,33.00"));
    lab.grade("--regrade all");
    CHECK_THAT(lab.last.out, Has(" 0 unchanged") && !Has("older mdriver"));
}

TEST_CASE("a released lab's course file gives the released report") {
    const Class lab;
    unpack_release(lab, "2");
    const Outcome run = lab.shell("cd new-lab && mdriver --json now.json");
    REQUIRE(run.code == 0);
    const json old = json::parse(lab.read("new-lab/report.json"));
    const json now = json::parse(lab.read("new-lab/now.json"));
    check_kept(old, now, false);
    for (const char* key : {"schema", "valid", "util", "cost", "count_model"})
        check_kept(old[key], now[key], true);
    check_kept(old["index"]["util"], now["index"]["util"], true);
    // The count is of the code that this machine's compiler makes.
    CHECK(now["kops"].get<double>() == Approx(old["kops"].get<double>()).epsilon(0.25));
    CHECK(split(run.out, '\n').size() == split(lab.read("new-lab/report.txt"), '\n').size());
}

TEST_CASE("a released folder keeps its measurements, and its adjustments from two files") {
    const Class lab;
    unpack_release(lab, "2");
    const json old = json::parse(lab.read("out/grades.json"))["submissions"];
    const std::string table = lab.read("out/grades.csv");
    const std::string feedback = lab.shell("cat out/feedback/*").out;

    const Outcome opened = lab.shell("MDRIVER_CC=/bin/false mdriver grade -o out -D");
    REQUIRE(opened.code == 0);
    CHECK_THAT(opened.out, Has("4 unchanged") && !Has("Scores that changed") &&
                               Has("measured 4 submissions, and looked for fewer tricks"));
    check_kept(old, json::parse(lab.read("out/grades.json"))["submissions"], true);
    CHECK(lab.shell("sed 's/,[a-z_]*$//' out/grades.csv").out == table); // Without the column that is new.
    CHECK(lab.shell("cat out/feedback/* | grep -v ^For:").out == feedback);
}

TEST_CASE("a released folder that lost decisions keeps its scores until a person has looked") {
    Class lab;
    unpack_release(lab, "2-term");
    const std::string book = lab.read("out/gradebook.csv");
    const std::string record = lab.read("out/store/class.json");
    lab.grade("--dry-run");
    CHECK(lab.read("out/store/class.json") + lab.read("out/.mdriver-grading") == record + "2\n");

    const json rows = lab.grade("--adjust style.csv --gradebook out/gradebook.csv");
    CHECK(lab.read("out/gradebook.csv") == book);
    CHECK_THAT(lab.last.out, Has("8 unchanged") && !Has("Scores that changed") && Has("Due 2026-03-02"));
    for (const char* student : {"ann", "bob", "cy", "Lee, Ed", "Lee, Gus"})
        CHECK_THAT(rows[student]["to_do"].dump(), Has("an older mdriver gave"));
    for (const char* student : {"di", "jo"})
        CHECK(rows[student]["to_do"].empty());
    CHECK(lab.mdriver("grade -o out --undo 7").code == 2);

    lab.write("seen.csv", "student,add\nann,0\nbob,0\ncy,0\nOwls,0\ngus,0\n");
    CHECK(scores(lab.grade("--adjust seen.csv --regrade fay --remove fay")) == json{{"ann", 59},
                                                                                    {"bob", 45},
                                                                                    {"cy", 50},
                                                                                    {"di", 52},
                                                                                    {"fay", 50},
                                                                                    {"hal", 51},
                                                                                    {"ida", 50},
                                                                                    {"jo", 51}});
    CHECK_THAT(lab.read("out/gradebook.csv"),
               Has("fay,\n") && Has("gus,50.00") && Has("hal,7\n") && Has("ida,31\n"));
}

TEST_CASE("hiding a trace hides the notes about it, whichever release measured it") {
    const Class lab;
    unpack_release(lab, "2");
    const bool is_measured_again = GENERATE(false, true);
    const std::string grade = "grade -o out -D --allow-weak-sandbox";
    if (is_measured_again)
        REQUIRE(lab.mdriver(grade + " --regrade ccruz").code == 0);
    REQUIRE_THAT(lab.read("out/feedback/ccruz.txt"), Has("mm_malloc(4242) at line 3 of second.rep"));

    lab.write("mdriver.toml", replace_all(lab.read("mdriver.toml"), ", \"second.rep\"", ""));
    lab.shell("mv traces/second.rep hidden");
    CHECK_THAT(lab.mdriver(grade).out, Has("4 unchanged"));
    CHECK_THAT(lab.shell("cat out/feedback/*").out, !Has("second") && !Has("4242") && Has("hidden trace 2"));
    CHECK_THAT(lab.read("out/results/ccruz.json"), Has("at line 3 of second.rep"));
}

TEST_CASE("turning suspects on shows those of stored measurements, or says why it cannot") {
    const Class lab;
    unpack_release(lab, "2");
    const std::string off = lab.read("mdriver.toml");
    const auto grade = [&](bool suspects, const std::string& flags) {
        lab.write("mdriver.toml", suspects ? replace_all(off, "suspects = false", "") : off);
        return lab.mdriver("grade -o out -D --allow-weak-sandbox " + flags).out;
    };
    CHECK_THAT(grade(true, ""), Has("4 unchanged") && Has("1 submission names no suspects"));
    CHECK_THAT(grade(false, "--regrade dday"), Has("3 unchanged"));
    CHECK_THAT(lab.shell("cat out/feedback/dday.txt out/results/dday.json").out, !Has("look at:"));
    CHECK_THAT(grade(true, ""), Has("4 unchanged") && !Has("no suspects"));
    CHECK_THAT(lab.read("out/feedback/dday.txt"), Has("look at: mm.c:"));
}

TEST_CASE("a kill at any step of a migration and a merge loses nothing") {
    Class lab;
    const bool is_first = GENERATE(true, false);
    unpack_release(lab, is_first ? "1" : "2-term");
    lab.write(is_first ? "late/hhart/mm.c" : "late/ed/mm.c", sound());
    lab.write("adjust.csv", is_first ? "student,add\neeng,2\n" : "student,add\njo,-2\n");
    REQUIRE(lab.shell("mv out before").code == 0);
    const std::string merge = "late --adjust adjust.csv";
    lab.shell("cp -r before out");
    const json old = scores(lab.grade(""));
    const json unbroken = scores(lab.grade(merge));
    const std::string book = lab.read("out/gradebook.csv");

    // The first renames unpack the driver's own files. A run that stops there has not opened the folder.
    int kills = 0;
    for (int count = 1; lab.shell("rm -r out tmp; cp -r before out").code == 0 &&
                        kill_at_rename(lab, count, "mdriver grade -o out --allow-weak-sandbox " + merge);
         ++count) {
        INFO("at rename " << count);
        REQUIRE(count < 300);
        if (!is_folder(lab.path() / (is_first ? "out/store" : "out/store/lists")))
            continue;
        ++kills;
        const json alone = scores(lab.grade(""));
        CHECK((alone == old || alone == unbroken));
        if (alone != unbroken && kills % 4 != 0)
            continue;
        CHECK(scores(lab.grade(merge)) == unbroken);
        CHECK(lab.read("out/gradebook.csv") == book);
    }
    CHECK(kills > 20);
}
