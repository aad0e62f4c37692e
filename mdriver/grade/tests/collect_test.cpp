#include "mdriver/grade/tests/class.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("every layout gives each student the latest attempt") {
    Class lab;
    lab.write("class.zip", zip({{"export/folder/src/mm.c", sound()},
                                {"export/team-9-mm.c", crashing()},
                                {"export/team-10-mm.c", sound()},
                                {"export/a_b@example.edu_1_mm.c", sound()},
                                {"export/a_b@example.edu_2_mm.c", crashing()},
                                {"export/canvas_11_500_mm.c", crashing()},
                                {"export/canvas_LATE_11_501_mm-1.c", sound()},
                                {"export/uuid_12_502_mm-0f8fad5b-d9cb-469f-a165-70867728950e.c", sound()},
                                {"export/Moodle Name_21_assignsubmission_file_/mm.c", sound()},
                                {"export/Moodle Name_22_assignsubmission_file/mm.c", crashing()},
                                {"export/Lab_4_bb_attempt_2026-03-01-10-00-00_mm.c", crashing()},
                                {"export/Lab_4_bb_attempt_2026-03-02-10-00-00_mm.c", sound()},
                                {"export/Lab_4_bb_attempt_2026-03-02-10-00-00.txt", "receipt"},
                                {"export/Lab_4_x_y_attempt_2026-03-01-10-00-00.txt", "receipt"},
                                {"export/submission_7/mm.c", sound()},
                                {"export/submission_metadata.yml",
                                 "submission_7:\n  :submitters:\n  - :name: First\n    :sid: '1'\n"
                                 "  - :name: Second\n  :history:\n  - :submitters: []\n"},
                                {"__MACOSX/export/._x", ""}}));
    const json rows = lab.grade("class.zip --due 2026-03-01");
    CHECK(verdicts(rows) == json{{"folder", "valid"},
                                 {"team", "valid"},
                                 {"a_b@example.edu", "crash"},
                                 {"canvas", "valid"},
                                 {"uuid", "valid"},
                                 {"Moodle Name (21)", "valid"},
                                 {"Moodle Name (22)", "crash"},
                                 {"bb", "valid"},
                                 {"x_y", "empty"},
                                 {"First", "valid"}});
    CHECK(rows["canvas"]["late"] == true);
    CHECK(rows["bb"]["late"] == true);
    CHECK(rows["x_y"]["late"] == false);
    CHECK(rows["First"]["team"] == json{"First", "Second"});
}

TEST_CASE("only the allocator's own files count") {
    Class lab;
    lab.write("class/whole.zip",
              zip({{"lab/inner.tar", make_archive({{"mm.c", allocator_with({.globals = "#include \"own.h\"",
                                                                            .init = "count = helper();"})},
                                                   {"own.h", "int helper(void);"},
                                                   {"helper.c", "int helper(void) { return 0; }"},
                                                   {"old.c", crashing()},
                                                   {"memlib.h", "#error mine"},
                                                   {"memlib.c", "#error mine"},
                                                   {"Makefile", "CFLAGS = -m32"}},
                                                  ArchiveFormat::tar)}}));
    lab.write("class/renamed/solution.c", sound());
    lab.write("class/lone/handin.c", "#define start mm_init\n" + replace_all(sound(), "mm_init", "start"));
    const json rows = lab.grade();
    CHECK(verdicts(rows) == json{{"whole", "valid"}, {"renamed", "valid"}, {"lone", "valid"}});
    CHECK(lab.shell("ls out/sources/whole").out == "helper.c\nmm.c\nown.h\n");
}

TEST_CASE("nobody vanishes and a bad archive costs only its sender") {
    Class lab;
    lab.write("class/fine/mm.c", sound());
    lab.write("class/blank/mm.c", "\n");
    lab.write("class/essay/report.pdf", "x");
    lab.write("class/two/a/mm.c", sound());
    lab.write("class/two/b/mm.c", crashing());
    lab.write("class/climber.zip", zip({{"mm.c", sound()}, {"../../escaped.c", ""}}));
    lab.write("class/rooted.tar",
              make_archive({{(lab.path() / "escaped.c").string(), ""}}, ArchiveFormat::tar));
    lab.write("class/torn.zip", "this is no archive at all");
    lab.write("class/deep.zip",
              zip({{"a.zip", zip({{"b.zip", zip({{"c.zip", zip({{"mm.c", sound()}})}})}})}}));
    lab.write("class/large.zip", zip({{"mm.c", std::string(5 * MiB, ' ')}}));
    lab.write("class/many.zip", zip(std::vector<ArchivedFile>(20'001, {"x", ""})));
    lab.write("roster.txt", "fine\nabsent\n");
    REQUIRE(lab.shell("mkdir class/nothing class/pointer && ln -s ../fine/mm.c class/pointer/mm.c && "
                      "tar cf class/linked.tar -C class/pointer mm.c && truncate -s 600M huge && tar Sczf "
                      "class/bomb.tgz huge")
                .code == 0);
    const json rows = lab.grade("class --roster roster.txt");
    CHECK_THAT(lab.last.out, Has("matches no single student of the roster"));
    CHECK(verdicts(rows) == json{{"fine", "valid"},
                                 {"blank", "empty"},
                                 {"nothing", "empty"},
                                 {"essay", "missing"},
                                 {"absent", "missing"},
                                 {"two", "ambiguous"},
                                 {"climber", "refused"},
                                 {"rooted", "refused"},
                                 {"torn", "refused"},
                                 {"deep", "refused"},
                                 {"large", "refused"},
                                 {"many", "refused"},
                                 {"pointer", "refused"},
                                 {"linked", "refused"},
                                 {"bomb", "refused"}});
    CHECK(rows["two"]["score"].is_null());
    CHECK(rows["absent"]["score"].is_null()); // One of the others could be theirs.
    CHECK_THAT(lab.last.out, Has("leaves its folder") && Has("nested") && Has("4 MiB") &&
                                 Has("20000 files") && Has("512 MiB"));
    CHECK(lab.shell("find . -name escaped.c").out.empty());
}

TEST_CASE("odd names stay text") {
    Class lab;
    for (const char* name : {"=cmd()", "<script>x", "caf\xe9", "esc\x1b[2J", "Jos\xc3\xa9", "a b", "a_b"})
        lab.write(fs::path("class") / name / "mm.c", "");
    REQUIRE(lab.shell("tar cf class.tar class").code == 0);
    CHECK(lab.grade("class.tar").size() == 7);
    CHECK_THAT(lab.read("out/grades.csv"), Has("\n'=cmd(),") && Has("caf\\xe9") && Has("José"));
    CHECK_THAT(lab.read("out/index.html"), !Has("<script>x"));
    CHECK_THAT(lab.last.out, !Has("\x1b"));
    CHECK(list_folder(lab.path() / "out/feedback").size() == 7);
}

TEST_CASE("the right file is graded among backups and later attempts") {
    Class lab;
    lab.write("class.zip",
              zip({{"backup_11_500_mm.c", sound()},
                   {"backup_11_501_mm_backup.c", crashing()},
                   {"backup_11_502_mm-old.c", crashing()},
                   {"unnamed_12_503_one.c", sound()},
                   {"unnamed_12_504_two.c", crashing()},
                   {"linked_13_link.html", "x"},
                   {"packed_14_505_lab.rar", "x"},
                   {"deep_15_506_lab.zip", zip({{"a/b/c/d/e/f/g/h/i/j/k/mm.c", sound()}})},
                   {"Lab_bb_attempt_2026-03-01-10-00-00_mm.c", sound()},
                   {"Lab_bb_attempt_2026-03-02-10-00-00.txt", "Name: B B (bb)\nComments: sorry"}}));
    const json rows = lab.grade("class.zip --due 2026-03-01");
    CHECK(verdicts(rows) == json{{"backup", "valid"},
                                 {"unnamed", "ambiguous"},
                                 {"linked", "empty"},
                                 {"packed", "missing"},
                                 {"deep", "valid"},
                                 {"bb", "valid"}});
    CHECK(rows["bb"]["late"] == false);
    CHECK(rows["bb"]["name"] == "B B");
    CHECK(rows["linked"]["score"].is_null());
    CHECK(rows["packed"]["score"].is_null());
}
