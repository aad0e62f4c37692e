#include "mdriver/grade/tests/class.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

json validity_and_util(const json& rows) {
    json all;
    for (const auto& row : rows.items())
        all[row.key()] = {verdict(row.value()), row.value()["report"]["util"]};
    return all;
}

} // namespace

TEST_CASE("a run that is killed and resumed ends as an unbroken one") {
    Class lab;
    for (int student = 0; student < 20; ++student)
        lab.write("class/s" + std::to_string(student) + "/mm.c",
                  student % 7 == 3
                      ? crashing()
                      : allocator_with({.init = "mem_sbrk(" + std::to_string(16 * student) + ");"}));
    const json unbroken = validity_and_util(lab.grade());
    fs::remove_all(lab.path() / "out");
    // Each run gets a little further, until one ends by itself.
    int kills = 0;
    while (kill_at_rename(lab, 25 + 15 * kills, "mdriver grade class -o out --allow-weak-sandbox"))
        ++kills;
    CHECK(kills >= 3);
    CHECK(validity_and_util(lab.grade()) == unbroken);

    lab.write("class/s3/mm.c", sound());
    fs::remove_all(lab.path() / "class/s4");
    CHECK(verdict(lab.grade()["s3"]) == "valid");
    CHECK_THAT(lab.last.out, Has("Graded 20 of 20, 19 unchanged"));
    CHECK(lab.grade("--remove s4").size() == 19);
    CHECK_FALSE(fs::exists(lab.path() / "out/sources/s4"));
    lab.write("traces/t.rep", "a 0 8\n");
    lab.grade();
    CHECK_THAT(lab.last.out, Has(" 0 unchanged"));
}

TEST_CASE("a 32-bit course's failures get no score where 32-bit code cannot be built") {
    Class lab;
    lab.write("class/narrow/mm.c", allocator_with({.init = "if (sizeof(void*) != 4) return -1;"}));
    lab.write("class/portable/mm.c", sound());
    lab.write("tools/bin/cc", "#!/bin/sh\ncase \"$*\" in *-mx32*) exit 1 ;; esac\nexec gcc \"$@\"\n");
    const std::string grade = "chmod -R a+rx .; MDRIVER_CC=$PWD/tools/bin/cc mdriver grade class -o out "
                              "--allow-weak-sandbox --bits ";
    CHECK(lab.shell(grade + "32").code == 3);
    CHECK_THAT(lab.read("out/grades.csv"),
               Has("narrow,,error") && Has("cannot build 32-bit code") && Has(",graded,2,2,"));
    CHECK(lab.shell(grade + "64").code == 0);
    CHECK_THAT(lab.read("out/grades.csv"), Has("narrow,0.00,graded"));
}

TEST_CASE("a machine that cannot grade gives nobody a zero") {
    Class lab;
    lab.write("class/a/mm.c", sound());
    lab.write("mm.h", "#error the course's own header is broken");
    const Outcome outcome = lab.mdriver("grade class -o out --allow-weak-sandbox");
    CHECK(outcome.code == 3);
    CHECK_FALSE(fs::exists(lab.path() / "out/grades.csv"));
}

TEST_CASE("a trace that was cut short is refused") {
    Class lab;
    lab.write("class/a/mm.c", sound());
    lab.write("hidden/secret.rep", "100\n2\n4\n1\na 0 8\na 1 8\n");
    for (const char* command : {"grade class -o out", "package gradescope -o g.zip"}) {
        const Outcome outcome = lab.mdriver(command);
        CHECK(outcome.code == 2);
        CHECK_THAT(outcome.err, Has("secret.rep:6: the header counts 4 requests") && Has("cut short"));
    }
}

TEST_CASE("only what a measurement rests on makes it run again") {
    Class lab;
    lab.write("class/a/mm.c", sound());
    lab.write("class/b/mm.c", crashing());
    const std::string usual = lab.read("mdriver.toml");
    const auto unchanged_with = [&](const std::string& first, const std::string& last) {
        lab.write("mdriver.toml", first + "\n" + usual + last + "\n");
        lab.grade();
        const std::size_t end = lab.last.out.find(" unchanged");
        return lab.last.out[end - 1] - '0';
    };
    REQUIRE(unchanged_with("", "") == 0);
    for (const char* scoring :
         {"[rubric]\nindex_points = 7", "[results]\npoints = 'util * 9'", "[checkpoint]\nutil_max = 0.9",
          "[late]\ndue = 2026-03-01", "[output]\nheader = 'x'"}) {
        INFO(scoring);
        CHECK(unchanged_with("title = 'Other'", scoring) == 2);
    }
    for (const char* rule :
         {"alignment = 16", "heap_limit = '1M'", "fill = 'stock'", "stock_heap_byte = 1",
          "build.flags = ['-O1']", "severity.crash = 'warning'", "rules.forbidden_calls = ['puts']"}) {
        INFO(rule);
        CHECK(unchanged_with(rule, "") == 0);
    }
    CHECK(unchanged_with("", "") == 2);
    CHECK(unchanged_with("", "memory = '2G'") == 1);
}

TEST_CASE("stored measurements give the report that a fresh run gives") {
    Class lab;
    lab.write("class/a/mm.c",
              allocator_with({.init = "puts(\"caf\\351\");", .malloc = "if (size == 64) p += 4;"}));
    const json stored = lab.grade()["a"]["report"];
    const json fresh = lab.report("--mm class/a/mm.c -f traces/t.rep -f hidden/secret.rep");
    for (const char* key : {"util", "points", "team", "bits", "valid"})
        CHECK(stored[key] == fresh[key]);
    CHECK(stored["findings"][0]["summary"] == fresh["findings"][0]["summary"]);
    CHECK_THAT(lab.read("out/feedback/a.txt"), Has("caf\\xe9"));
}

TEST_CASE("a later run from a folder without the course is refused") {
    Class lab;
    lab.write("class/a/mm.c", sound());
    lab.grade();
    const Outcome outcome = lab.shell("mkdir elsewhere && cd elsewhere && mdriver grade ../class -o ../out");
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, Has("there is none here"));
}

TEST_CASE("the class page shows names and what is left to do") {
    Class lab;
    lab.write("class/aadler/mm.c", sound());
    lab.write("class/who/mm.c", crashing());
    lab.write("roster.csv", "name,login\nAnn <b>Adler,aadler\n");
    lab.grade("class --roster roster.csv");
    const json text = lab.browse("out/index.html", "return document.getElementById('students').textContent;");
    if (!text.is_null())
        CHECK_THAT(text.get<std::string>(), Has("Ann <b>Adler") && Has("--remove"));
}

TEST_CASE("a first course file that holds only a rubric measures nobody again") {
    Class lab;
    fs::remove(lab.path() / "mdriver.toml");
    lab.write("class/a/mm.c", sound());
    lab.grade("class --edition 2002 -f short1.rep");
    lab.write("mdriver.toml", "edition = '2002'\n[rubric]\nindex_points = 80\n");
    lab.grade("-f short1.rep");
    CHECK_THAT(lab.last.out, Has("1 unchanged"));
}
