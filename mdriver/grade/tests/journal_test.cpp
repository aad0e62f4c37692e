// Decisions that a term's later runs must not lose.

#include "mdriver/grade/tests/term.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

std::vector<Pupil> ann_bob_cy(const std::string& pair = "") {
    return {
        {"Ann", "Adler", "ann", 101, pair}, {"Bob", "Brown", "bob", 102, pair}, {"Cy", "Cruz", "cy", 103}};
}

/// Each has sent work that earns 40, and Cy's is two days late.
class Singles : public Term {
public:
    Singles() : Term(ann_bob_cy()) { send("ann", 80).send("bob", 80).send("cy", 80, 3).run_with_lists(); }
};

/// Ann has sent the Owls' work, two days late.
class Owls : public Term {
public:
    Owls() : Term(ann_bob_cy("Owls")) { send("ann", 80, 3).send("cy", 80).run_with_lists(); }
};

} // namespace

TEST_CASE("points and comments from two files both count") {
    Singles term;
    term.adjust("style.csv", "student,add,comment\nann,4,tidy\n");
    CHECK(term.adjust("checker.csv", "student,add,comment\nann,5,thorough\n").cells() == "49/40/32");
    CHECK(term.last.rows[0].mark.adjustment.comments() == Strings{"tidy", "thorough"});
    CHECK(term.adjust("style.csv", "student,add,comment\nAnn Adler,4.0,tidy\n").cells() == "49/40/32");
    CHECK(term.adjust("copy.csv", "student,add,comment\nann,4,tidy\n").cells() == "49?/40/32");
    CHECK_THAT(term.said, Has("copy.csv:2 says the same as") && Has("style.csv:2"));
    CHECK(term.adjust("copy.csv", "student,add,comment\nann,4,and clear\n").cells() == "53/40/32");
}

TEST_CASE("a file that is given again decides only what changed in it") {
    Singles term;
    const std::string first = "student,add,due\nann,8,\ncy,,2026-03-02\n";
    term.adjust("first.csv", first);
    CHECK(term.adjust("appeals.csv", "student,score,due\nann,50,\ncy,,2026-03-04\n").cells() == "50/40/40");
    CHECK_THAT(term.said, Has("later ones replace (2)") && Has("due 2026-03-02 of") && Has("add 8 of"));
    CHECK(term.adjust("first.csv", first + "bob,1,\n").cells() == "50/41/40");
    CHECK_THAT(term.said, !Has("later ones replace"));
    CHECK(term.adjust("appeals.csv", "student,score,due\nann,,\ncy,,\n").cells() == "48/41/36");
    CHECK(term.adjust("first.csv", "student,add\nbob,1\n").cells() == "48/41/36");
    CHECK_THAT(term.said, Has("no longer lists 'ann', 'cy'"));
}

TEST_CASE("an empty cell takes back only what its own file said") {
    Singles term;
    term.adjust("alice/adjust.csv", "student,due\ncy,2026-03-04\n");
    CHECK(term.adjust("bob/adjust.csv", "student,due,add\ncy,,1\nann,,\n").cells() == "40/40/41");
    CHECK(term.adjust("bob/adjust.csv", "student,due,add\ncy,,\n").cells() == "40/40/40");
    CHECK(term.adjust("bob/../alice/adjust.csv", "student,due\ncy,\n").cells() == "40/40/32");
}

TEST_CASE("an adjustments file stays the same file when it moves with the folder") {
    Singles term;
    term.adjust("style.csv", "student,add\nann,4\n");
    Term moved(ann_bob_cy());
    fs::rename(term.path() / "out", moved.path() / "out");
    CHECK(moved.adjust("style.csv", "student,add\nann,3\n").cells() == "43/40/32");
}

TEST_CASE("a decision about a shared hand-in holds for every member") {
    Owls term;
    CHECK(term.adjust("a.csv", "student,due\nann,2026-03-04\n").cells() == "40/40/40");
    CHECK_THAT(term.said, Has("'ann' is a shared hand-in"));
    CHECK(term.adjust("b.csv", "student,add\nOwls,2\n").cells() == "42/42/40");
    CHECK(term.adjust("c.csv", "student,add\nann@example.edu,-1\n").cells() == "41/42/40");
    CHECK_THAT(term.said, Has("c.csv:2 is about Adler, Ann alone, and not about Brown, Bob"));
}

TEST_CASE("the partner of a student who dropped keeps their work") {
    Owls term;
    const bool leaves_the_roster = GENERATE(false, true);
    if (leaves_the_roster) {
        term.pupils.erase(term.pupils.begin());
        CHECK(term.run_with_lists().cells() == "32/40");
        CHECK_THAT(term.said, Has("Adler, Ann is no longer on the roster"));
    }
    CHECK(term.run({.remove = {"ann"}}).cells() == (leaves_the_roster ? "32/40" : "-/32/40"));
    CHECK_THAT(term.said, Has("No row needs a person"));
    term.run({.remove = {"bob"}});
    CHECK(term.last.rows.size() == 1);
}

TEST_CASE("a roster without the groups gives no partner a zero") {
    Owls term;
    CHECK(term.run({.roster = term.write("new.csv", "email,group\nbob@example.edu,Owls\n")}).cells() ==
          "32/32/40");
    CHECK(term.run({.roster = term.write("new.csv", roster_of(ann_bob_cy()))}).cells() == "32/-?/40");
}

TEST_CASE("a removed student who is listed again or hands in needs a person") {
    Singles term;
    term.run({.remove = {"ann", "Bob Brown"}});
    CHECK(term.run_with_lists().cells() == "-?/-?/32");
    CHECK_THAT(term.said, Has("they were removed") && Has("--regrade ann"));
    CHECK(term.run({.regrade = {"ann"}, .remove = {"bob"}}).cells() == "40/-/32");
    CHECK(term.run_with_lists().cells() == "40/-/32");
    CHECK(term.send("bob", 100).run().cells() == "40/50?/32");
    CHECK(term.run({.regrade = {"bob"}}).cells() == "40/50/32");
}

TEST_CASE("a grade that is put back on the platform stays") {
    Singles term;
    term.upload();
    term.adjust("a.csv", "student,add\nann,5\nbob,5\n").upload();
    term.run_with_lists();
    term.pupils[0].cell = "40";
    term.pupils[1].cell = "";
    CHECK(term.run_with_lists().cells() == "40?/-?/32");
    CHECK(term.run().cells() == "40?/-?/32");
    CHECK(term.run({.overwrite = true}).cells() == "45/45/32");
    CHECK(term.run({.gradebook = term.path() / "book.csv"}).cells() == "45/45/32");
    CHECK(term.run({.undo = "last"}).cells() == "40?/-?/32");
}

TEST_CASE("what is typed into the filled gradebook outlasts an export of what was uploaded before") {
    Singles term;
    term.upload();
    term.write("out/gradebook.csv", replace_all(term.read("out/gradebook.csv"), "32.00", "30"));
    CHECK(term.run_with_lists().cells() == "40/40/30?");
    CHECK_THAT(term.run({.overwrite = true, .dry_run = true}).said,
               Has("Cruz, Cy: the gradebook's own '30'"));
    CHECK(term.adjust("a.csv", "student,score\ncy,30\n").cells() == "40/40/30");
}

TEST_CASE("a partner's own hand-in does not silently cost them the pair's work or its adjustments") {
    Owls term;
    CHECK(term.send("bob", 80, 16).run().cells() == "32/-?/40");
    CHECK(term.send("bob", 60).run().cells() == "32/30?/40");
    CHECK(term.adjust("a.csv", "student,submission\nbob,ann\n").cells() == "32/32/40");
    CHECK(term.adjust("b.csv", "student,add\nann,-10\n").cells() == "22/22/40");
    CHECK(term.send("bob", 80, 3).run().cells() == "22/32?/40");
    CHECK_THAT(term.run().said, Has("add -10 of") && Has("'ann' no longer stands for them"));
    CHECK(term.adjust("c.csv", "student,add\nbob,0\n").cells() == "22/32/40");
}

TEST_CASE("a group that is renamed does not silently lose its extension") {
    Owls term;
    term.adjust("a.csv", "student,due\nOwls,2026-03-04\n");
    term.pupils = ann_bob_cy("Team 1");
    CHECK(term.run_with_lists().cells() == "32?/32?/40");
    CHECK(term.adjust("a.csv", "student,due\nOwls,\nTeam 1,2026-03-04\n").cells() == "40/40/40");
}

TEST_CASE("an earlier attempt keeps the time that was given for it") {
    Term term(ann_bob_cy());
    for (const int day : {2, 16}) {
        term.send("ann", 100).arrivals.back().hand_in.receipt = {.is_marked_late = true};
        term.run_with_lists().adjust("a.csv", formatted("student,submitted\nann,2026-03-{:02} 10:00\n", day));
    }
    CHECK(term.cells() == "-?/0/0");
    term.course.late.attempt = AttemptRule::best;
    CHECK(term.run().cells() == "45/0/0");
}

TEST_CASE("Moodle's worksheet gives no time to a draft, and shows a hand-in that the export lacks") {
    Term term({{"Ann", "Adler", "ann", 101, "", "", 1}}, "moodle");
    HandIn& sent = term.send("Ann Adler", 100).arrivals.back().hand_in;
    sent.sender = {"Ann Adler", Platform::moodle, {{"Ann Adler", {}, "101"}}};
    sent.receipt = {};
    const std::string draft =
        replace_all(gradebook_of("moodle", term.pupils), "Submitted", "Draft (not submitted)");
    CHECK(term.run({.gradebook = term.download(draft)}).cells() == "-?");
    term.pupils[0].handed_in = 3;
    CHECK(term.run_with_lists().cells() == "40");
    term.pupils[0].handed_in = 5;
    CHECK(term.run_with_lists().cells() == "40?");
    CHECK_THAT(term.said, Has("a later hand-in"));
}

TEST_CASE("a set score is not carried to another maximum unasked") {
    Singles term;
    term.adjust("a.csv", "student,score,add\nann,45,\nbob,0,\ncy,,2\n");
    term.course.seen.most_points = 100;
    CHECK(term.run().cells() == "-?/0/66");
    CHECK_THAT(term.said, Has("`45 of 50`") && Has("each `add` stays as it is"));
    CHECK(term.adjust("a.csv", "student,score\nann,45 of 50\n").cells() == "90/0/66");
}

TEST_CASE("a checkpoint and the final each keep their column") {
    Term term(ann_bob_cy());
    const std::string book =
        term.download("Student,ID,SIS Login ID,Malloc Lab Checkpoint (5),Malloc Lab (6)\n"
                      "Adler,101,ann,,\nBrown,102,bob,,\nCruz,103,cy,,\n");
    term.send("ann", 80).run({.gradebook = book});
    term.course.is_checkpoint = true;
    CHECK(term.run().cells("Malloc Lab Checkpoint (5)") == "40/0/0");
    CHECK(term.cells("Malloc Lab (6)") == "-/-/-");
    term.course.is_checkpoint = false;
    CHECK(term.run().cells("Malloc Lab (6)") == "40/0/0");
}

TEST_CASE("nobody gets a zero before an export that follows the due date") {
    Term term(ann_bob_cy());
    term.set_day("2026-02-27");
    CHECK(term.send("ann", 80).run_with_lists().cells() == "40/-?/-?");
    term.set_day("2026-03-05");
    CHECK(term.run().cells() == "40/-?/-?");
    CHECK(term.send("bob", 80).run().cells() == "40/40/0");
}

TEST_CASE("a late attempt does not silently replace a better one") {
    Singles term;
    term.send("ann", 100, 16).send("bob", 80, 2).send("cy", 60, 1, Arrival::Role::earlier_attempt);
    CHECK(term.run().cells() == "-?/36?/32");
    CHECK_THAT(term.said, Has("15 days late and earns 0.00, where an earlier one earns 40.00"));
    term.course.late.attempt = AttemptRule::best;
    CHECK(term.run().cells() == "40/40/32");
    term.course.late.attempt = AttemptRule::last;
    CHECK(term.run().cells() == "0/36/32");
}

TEST_CASE("a course that loses its late penalty or comes from elsewhere is questioned") {
    Singles term;
    term.course.late.percent_per_day = 0;
    CHECK(term.run().cells() == "40/40/40?");
    CHECK_THAT(term.said, Has("lowers 0 scores and raises 1: late.percent_per_day '10' -> '0'"));
    CHECK(term.run().cells() == "40/40/40?");
    term.course.late.percent_per_day = 10;
    CHECK(term.run().cells() == "40/40/32");
    term.course.seen = {"colleague/mdriver.toml", {}, 40};
    CHECK(term.run().cells() == "32?/32?/25.6?");
    CHECK_THAT(term.said, Has("lowers 3 scores"));
    CHECK(term.run({.accept_course = true}).cells() == "32/32/25.6");
}

TEST_CASE("Moodle's extensions and drafts and its maximum are heeded") {
    Term term(ann_bob_cy(), "moodle");
    const std::string book =
        term.download("Identifier,Full name,Email address,Status,Grade,Maximum Grade,Due date\n"
                      "Participant 1,Ann Adler,ann@example.edu,\"Submitted for grading - Extension granted "
                      "until: Wednesday, 4 "
                      "March 2026, 11:59 PM\",,50.00,\n"
                      "Participant 2,Bob Brown,bob@example.edu,Draft (not submitted),,50.00,\n"
                      "Participant 3,Cy Cruz,cy@example.edu,Submitted for grading,,50.00,\n");
    CHECK(term.send("ann", 80, 3).send("bob", 80).send("cy", 100).run({.gradebook = book}).cells() ==
          "40/-?/50");
    term.adjust("a.csv", "student,due,submitted,add\nann,2026-03-02,,\nbob,,2026-03-01,\ncy,,,1\n");
    CHECK(term.cells() == "36?/40/-?");
    CHECK_THAT(term.said, Has("by the gradebook") && Has("above the maximum of 50"));
}

TEST_CASE("Blackboard's mark for waiting work is no grade and holds back a zero") {
    Term term(ann_bob_cy());
    const std::string book = term.download(
        "\"Last Name\",\"First Name\",\"Username\",\"Malloc Lab [Total Pts: 50 Score] |77\"\n"
        "\"Adler\",\"Ann\",\"ann\",\"Needs Grading\"\n\"Brown\",\"Bob\",\"bob\",\"Needs Grading\"\n"
        "\"Cruz\",\"Cy\",\"cy\",\"\"\n");
    CHECK(term.send("ann", 80).run({.gradebook = book}).cells() == "40/-?/0");
}

TEST_CASE("a dry run tells what would change and changes nothing") {
    Singles term;
    const std::string before = term.shell("cat out/store/class.json out/gradebook.csv").out;
    term.send("ann", 100)
        .run({.adjustments = {term.write("a.csv", "student,add\nbob,1\n")}, .dry_run = true});
    CHECK_THAT(term.said, Has("would change (2)") && Has("40.00 -> 50.00") && Has("40.00 -> 41.00"));
    CHECK(term.shell("cat out/store/class.json out/gradebook.csv").out == before);
}

TEST_CASE("a whole run can be taken back while later ones stay") {
    Singles term;
    term.gain_of_regrade = -10;
    term.send("ann", 20).run({.due = "2026-03-03", .regrade = {"cy"}, .remove = {"bob"}});
    CHECK(term.adjust("a.csv", "student,add\ncy,1\n").cells() == "10/-/36");
    CHECK(term.run({.undo = "2"}).cells() == "40/40/33");
    CHECK_THROWS_WITH(term.run({.undo = "2"}), Has("taken back already"));
    CHECK_THROWS_WITH(term.run({.undo = "9"}), Has("journal.csv"));
    CHECK(term.run({.undo = "4"}).cells() == "10/-/36");
    CHECK(term.run({.undo = "last"}).cells() == "10/-/35");
    CHECK_THAT(term.said, Has("Run 3 is taken back"));
    CHECK(term.adjust("a.csv", "student,add\ncy,1\n").cells() == "10/-/36");
    CHECK_THAT(term.said, Has("still says of 'cy' what --undo took back"));
}

TEST_CASE("a regrade or a new rule can be kept from lowering a score") {
    Singles term;
    term.gain_of_regrade = -10;
    CHECK(term.run({.regrade = {"all"}, .never_lower = true}).cells() == "40/40/32");
    term.course.late.percent_per_day = 20;
    CHECK(term.run({.never_lower = true}).cells() == "40/40/32");
    CHECK(term.adjust("a.csv", "student,add\nann,-1\n").send("bob", 60).run().cells() == "39/30/32");
    term.course.seen.most_points = 100;
    term.gain_of_regrade = 10;
    CHECK(term.run().cells() == "89/60/74");
}

TEST_CASE("giving the same things again adds no hand-in and no decision") {
    Singles term;
    term.send("ann", 100);
    const std::vector<Arrival> sent = term.arrivals;
    const std::string file = term.write("a.csv", "student,add\nann,1\n");
    for (int again = 0; again < 3; ++again) {
        term.arrivals = sent;
        term.run({.gradebook = term.path() / "book.csv", .adjustments = {file}});
    }
    const ClassRecord& record = term.record;
    CHECK(record.arrivals.size() == 4);
    CHECK(ranges::count_if(record.journal,
                           [](const Decision& each) { return each.what != What::exported; }) == 4);
}
