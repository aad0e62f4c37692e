#include "mdriver/grade/tests/class.hpp"
#include "mdriver/grade/tests/platforms.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

void play_a_term(const std::string& platform) {
    Class lab;
    lab.set_rubric(50, ten_percent_a_day);
    std::vector<Pupil> pupils{{"Ann", "Adler", "aadler", 101, "", "", 1},
                              {"Bob", "Brown", "b_brown", 102, "", "", 1},
                              {"Cy", "Cruz", "c_cruz", 103},
                              {"Di", "Day", "dday", 104, "Owls", "", 1},
                              {"Ed", "Eng", "eeng", 105, "Owls", "", 1},
                              {"Fay", "Fox", "ffox", 106, "", "7"}};
    const auto expect = [&](const Strings& cells) {
        std::vector<Pupil> graded = pupils;
        for (std::size_t at = 0; at < cells.size(); ++at)
            graded[at].cell = cells[at];
        INFO(lab.last.out);
        CHECK(lab.read("out/gradebook.csv") == gradebook_of(platform, graded));
    };
    lab.write("roster.csv", roster_of(pupils));
    lab.write("book.csv", gradebook_of(platform, pupils));

    // On Moodle the group's number is also Fay's.
    lab.write("first.zip", zip(export_from(platform, {{{pupils[0]}, sound(1)},
                                                      {{pupils[1]}, crashing()},
                                                      {{pupils[3], pupils[4]}, sound(2), 1, 106}})));
    const json first = lab.grade("first.zip --roster roster.csv --gradebook book.csv");
    expect({"50.00", "0.00", "0.00", "50.00", "50.00", "7"});
    CHECK_THAT(lab.last.out, Has("in the column") && Has("own '7' stays"));

    // The grades were uploaded, and the gradebook exported again.
    for (std::size_t at = 0; at < 5; ++at)
        pupils[at].cell = at == 1 || at == 2 ? "0" : "50";
    pupils[2].handed_in = 3;
    lab.write("book.csv", gradebook_of(platform, pupils));
    lab.write("late.zip", zip(export_from(platform, {{{pupils[2]}, sound(3), 3}})));
    lab.grade("late.zip --gradebook book.csv");
    if (!is_one_of(platform, words("gradescope moodle blackboard brightspace sakai"))) {
        expect({"50.00", "0.00", "", "50.00", "50.00", "7"});
        CHECK_THAT(lab.last.out, Has("give the time as `submitted`"));
        lab.write("times.csv", "student,submitted\nCy Cruz,2026-03-03 12:00\n");
        lab.grade("--adjust times.csv");
    }
    expect({"50.00", "0.00", "40.00", "50.00", "50.00", "7"});
    CHECK_THAT(lab.last.out, Has("Scores that changed (1)") && Has("10.00 off for 2 days late"));

    lab.write("adjust.csv", "student,due\nc_cruz,2026-03-02\n");
    lab.grade("--adjust adjust.csv");
    expect({"50.00", "0.00", "45.00", "50.00", "50.00", "7"});

    lab.write("adjust.csv", "student,score,comment\nBob Brown,12.5 of 50,a good checker\n");
    lab.grade("first.zip --adjust adjust.csv");
    expect({"50.00", "12.50", "45.00", "50.00", "50.00", "7"});
    CHECK_THAT(lab.last.out, Has("0.00 -> 12.50: adjusted"));

    // With no compiler to be had, nothing can run again.
    lab.set_rubric(80, ten_percent_a_day);
    lab.last = lab.shell("MDRIVER_CC=/bin/false mdriver grade -o out");
    expect({"80.00", "20.00", "72.00", "80.00", "80.00", "7"});
    CHECK_THAT(lab.last.out, Has("50.00 -> 80.00: the rubric"));
    const json last = lab.grade("");
    for (const auto& row : first.items())
        if (row.value()["status"] == "graded")
            CHECK(last[row.key()]["report"]["traces"] == row.value()["report"]["traces"]);
    CHECK_THAT(lab.shell("cat out/feedback/*").out,
               Has("80.00  for 2 of 2 traces valid") &&
                   Has("-    8.00  for 1 day late: handed in 2026-03-03 12:00") && Has("=   72.00") &&
                   Has("Comment: a good checker"));
}

} // namespace

TEST_CASE("a term is graded right on each platform") {
    for (const std::string& platform : all_platforms) {
        INFO(platform);
        play_a_term(platform);
    }
}

TEST_CASE("a partner in team holds back a zero until the teacher confirms") {
    Class lab;
    lab.set_rubric(50);
    lab.write("class/aadler/mm.c", with_team(sound(), R"("Ann Adler", "aadler", "Bob Brown", "bbrown")"));
    lab.write("roster.csv", "name,login\nAnn Adler,aadler\nBob Brown,bbrown\nCy Cruz,ccruz\n");
    CHECK(scores(lab.grade("class --roster roster.csv")) ==
          json{{"aadler", 50}, {"Bob Brown", nullptr}, {"Cy Cruz", 0}});
    const json rows = lab.grade("--adjust out/claims.csv");
    CHECK(scores(rows) == json{{"aadler", 50}, {"Cy Cruz", 0}});
    CHECK(rows["aadler"]["name"] == "Ann Adler + Bob Brown");

    lab.write("less.csv", "student,add\nbbrown,-5\n");
    CHECK(scores(lab.grade("--adjust less.csv")) == json{{"aadler", 50}, {"Bob Brown", 45}, {"Cy Cruz", 0}});
}

TEST_CASE("a value of ours that no longer holds is cleared") {
    Class lab;
    lab.set_rubric(50);
    const auto book = [](const std::string& ann, const std::string& bob) {
        return gradebook_of(
            "canvas", {{"Ann", "Adler", "aadler", 101, "", ann}, {"Bob", "Brown", "bbrown", 102, "", bob}});
    };
    lab.write("book.csv", book("", ""));
    lab.write("class/adlerann_101_1_mm.c", sound(1));
    lab.grade("class --gradebook book.csv");
    CHECK(lab.read("out/gradebook.csv") == book("50.00", "0.00"));

    lab.write("more/anon_3xK9p_2_mm.c", sound(2));
    lab.grade("more --gradebook out/gradebook.csv");
    CHECK(lab.read("out/gradebook.csv") == book("50.00", ""));

    lab.write("book.csv", book("48", ""));
    lab.grade("--gradebook book.csv --remove anon_3xK9p");
    CHECK(lab.read("out/gradebook.csv") == book("48", "0.00"));
    lab.grade("--overwrite");
    CHECK(lab.read("out/gradebook.csv") == book("50.00", "0.00"));
}

TEST_CASE("an old export undoes neither a later hand-in nor a removal") {
    Class lab;
    lab.set_rubric(50);
    lab.write("class/a/mm.c", crashing());
    lab.write("class/b/mm.c", sound(1));
    lab.write("late/a/mm.c", sound(2));
    lab.grade();
    lab.grade("late/a --remove b");
    CHECK(scores(lab.grade()) == json{{"a", 50}});
    CHECK(scores(lab.grade("class --regrade a --regrade b")) == json{{"a", 0}, {"b", 50}});
    CHECK(lab.mdriver("grade -o out --remove nobody").code == 2);
}

TEST_CASE("late days are counted in the course's zone with grace and a cap") {
    Class lab;
    lab.set_rubric(50, ten_percent_a_day + "grace_minutes = 15\nmost_percent = 30\n");
    std::string metadata;
    const Strings times{"03-02 04:59:00", "03-02 05:14:00", "03-02 05:14:01", "03-03 05:14:01",
                        "04-01 00:00:00"};
    for (std::size_t at = 0; at < times.size(); ++at) {
        lab.write(formatted("class/submission_{}/mm.c", at), sound(static_cast<int>(at)));
        metadata += formatted("submission_{0}:\n  :submitters:\n  - :name: s{0}\n  :created_at: 2026-{1} Z\n",
                              at, times[at]);
    }
    lab.write("class/submission_metadata.yml", metadata);
    CHECK(scores(lab.grade()) == json{{"s0", 50}, {"s1", 50}, {"s2", 45}, {"s3", 40}, {"s4", 35}});
    lab.grade("--due 2026-03-05");
    CHECK(scores(lab.grade("")) == json{{"s0", 50}, {"s1", 50}, {"s2", 50}, {"s3", 50}, {"s4", 35}});
    for (const char* wrong :
         {"[late]\ndue = '2026-03-01'\npercent_per_day = 1\n", "[late]\ntime_zone = 'Mars/Olympus'\n"}) {
        lab.set_rubric(50, wrong);
        CHECK_THAT(lab.mdriver("grade -o out").err, Has("mdriver.toml") && Has("late.time_zone"));
    }
}

TEST_CASE("a bad adjustment names its line and changes nothing") {
    Class lab;
    lab.set_rubric(50);
    lab.write("class/ann/mm.c", sound());
    lab.grade();
    const std::string before = lab.read("out/store/class.json");
    for (const auto& [text, message] : std::map<std::string, std::string>{
             {"student,score\nann,lots\n", "a.csv:2: score must be a number"},
             {"student,score\nann,1\nanne,2\n",
              "a.csv:3: 'anne' is no student of this class; did you mean 'ann'?"},
             {"student,score\nann,1\nann,2\n", "a.csv:3: line 2 is about"},
             {"student,due\nann,3/4/2026\n", "a.csv:2: due must be a time with the year first"},
             {"student,scroe\nann,1\n", "a.csv:1: unknown column"},
             {"student,score\nann,1,5\n", "a.csv:2: it has more cells"},
             {"ann,1\n", "a.csv:1: no column is headed"}}) {
        lab.write("a.csv", text);
        const Outcome outcome = lab.mdriver("grade -o out --adjust a.csv");
        CHECK(outcome.code == 2);
        CHECK_THAT(outcome.err, Has(message));
    }
    CHECK(lab.read("out/store/class.json") == before);

    lab.write("a.csv", "student;add\nann;-2,5\n");
    lab.grade("--adjust a.csv");
    CHECK(lab.grade("--adjust a.csv")["ann"]["score"] == 47.5);
    lab.write("blank.csv", "student,comment\nann,\n");
    CHECK(lab.grade("--adjust blank.csv")["ann"]["score"] == 47.5);
    CHECK_THAT(lab.last.out, Has("a file whose only column is `student`"));
    lab.write("undo.csv", "student\nann\n");
    CHECK(lab.grade("--adjust undo.csv")["ann"]["score"] == 50);
}

TEST_CASE("copies and the starter are flagged and keep their score") {
    Class lab;
    lab.set_rubric(50);
    lab.write("mm.c", sound(1));
    lab.write("class/idle/mm.c", "// to do\n" + sound(1));
    lab.write("class/one/mm.c", sound(2));
    lab.write("class/two/mm.c", replace_all(sound(2), ";\n", " ; /* mine */\n"));
    lab.write("class/own/mm.c", sound(3));
    const json rows = lab.grade();
    CHECK(scores(rows) == json{{"idle", 50}, {"one", 50}, {"two", 50}, {"own", 50}});
    CHECK(rows["idle"]["same_as"] == json{"the starter"});
    CHECK(rows["one"]["same_as"] == json{"two"});
    CHECK(rows["own"]["to_do"].empty());
    CHECK_THAT(lab.read("out/feedback/one.txt"), !Has("two"));
}

TEST_CASE("the summary names a time that contradicts the export, and code that cannot be built") {
    Class lab;
    lab.set_rubric(50, ten_percent_a_day);
    lab.write("class/bob_LATE_102_9002_mm.c", sound());
    lab.write("class/cy_103_9003_mm.c", "int int;");
    lab.write("adjust.csv", "student,submitted\nbob,2001-03-02 00:10\n");
    CHECK(lab.grade("class --adjust adjust.csv")["bob"]["score"] == 50);
    CHECK_THAT(lab.last.out, Has("the export marks 'bob' late") && Has("cannot be built (1):\n  cy"));
}

TEST_CASE("the folder remembers its flags until it is told to forget them") {
    Class lab;
    lab.write("class/ann/mm.c", sound());
    lab.write("a.csv", "student,comment\nann,good\n");
    lab.write("mdriver.toml",
              lab.read("mdriver.toml") + "[checkpoint]\nutil_points = 1\nthroughput_points = 0\n");
    const json at_checkpoint = lab.grade("class -C -D")["ann"]["score"];
    CHECK(lab.grade("--adjust a.csv")["ann"]["score"] == at_checkpoint);
    CHECK_THAT(lab.last.err + lab.last.out, Has("the flags are `-D -C`") && Has("1 unchanged"));
    CHECK(lab.grade("-d 0")["ann"]["score"] == at_checkpoint);
    CHECK_THAT(lab.last.err, Has("`-d 0 -C`"));
    CHECK(lab.grade("--forget-flags")["ann"]["score"] != at_checkpoint);
    CHECK(lab.grade("--undo last")["ann"]["score"] == at_checkpoint);
}

TEST_CASE("a student's story has each hand-in and decision, and a command that repeats the measurement") {
    Class lab;
    lab.set_rubric(50);
    lab.write("class/ann/mm.c", crashing());
    lab.write("class/bob/mm.c", sound(2));
    lab.grade("class --author Tess");
    lab.write("class/ann/mm.c", sound(1));
    lab.write("a.csv", "student,add\nann,2\nbob,3\n");
    lab.grade("class --adjust a.csv --author Tom");
    const std::string before = lab.shell("cat out/store/class.json out/grades.json").out;
    const std::string story = lab.mdriver("grade -o out --story ann").out;
    CHECK_THAT(story, Has("Score: 52.00 of 50") && Has("by Tess: 'ann' (replaced)") &&
                          Has("by Tom: 'ann' (counts)") && Has("by Tom: add 2, for ann, from a.csv:2") &&
                          Has("It was built with ") && !Has("bob"));
    const Strings lines = split(trim(story), '\n');
    const auto digest =
        std::find_if(lines.rbegin(), lines.rend(), [](const auto& line) { return contains(line, "Digest"); });
    REQUIRE(digest != lines.rend());
    CHECK(lab.read(words(*digest).back() + "/mm.c") == sound(1));
    CHECK_THAT(lab.shell(lines.back() + " --allow-weak-sandbox").out, Has("dry run: 0 scores would change"));
    CHECK(lab.shell("cat out/store/class.json out/grades.json").out == before);
    CHECK_THAT(lab.read("out/journal.csv"), Has(",Tom,add,bob,3,a.csv:3,"));
    CHECK_THAT(lab.read("out/feedback/ann.txt"), Has("For: ann"));
}

TEST_CASE("a failure that the course's own driver would miss is named to the teacher") {
    Class lab;
    lab.write("class/borrows/mm.c",
              allocator_with({.malloc = "static void *volatile own; own = malloc(8);"}));
    lab.write("class/crashes/mm.c", crashing());
    const json rows = lab.grade();
    CHECK(rows["borrows"]["stock_passes"] == "all");
    CHECK(rows["crashes"]["stock_passes"].get<std::string>().empty());
    CHECK_THAT(lab.read("out/feedback/borrows.txt"), Has("the stock driver misses this"));
    CHECK_THAT(lab.last.out, Has("own driver misses, as their feedback says (1):\n  borrows"));
    CHECK_THAT(lab.read("out/grades.csv"), Has(",all\n"));
}

TEST_CASE("an export's earlier attempt is measured where the last one is late") {
    Class lab;
    lab.set_rubric(50, ten_percent_a_day);
    lab.write("class/Lab_ann_attempt_2026-03-01-10-00-00_mm.c", sound(1));
    lab.write("class/Lab_ann_attempt_2026-03-16-10-00-00_mm.c", sound(2));
    CHECK(lab.grade()["ann"]["score"].is_null());
    lab.set_rubric(50, ten_percent_a_day + "attempt = 'best'\n");
    CHECK(lab.grade("")["ann"]["score"] == 50);
    CHECK(lab.read("out/sources/ann/mm.c") == sound(1));
}
