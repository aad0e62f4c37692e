#include "mdriver/grade/gradebook.hpp"
#include "mdriver/grade/tests/class.hpp"
#include "mdriver/support/random.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

json validity_and_util(const json& rows) {
    json all;
    for (const auto& row : rows.items())
        all[row.key()] = {verdict(row.value()), row.value()["report"]["util"]};
    return all;
}

Row scored(Platform platform, const Person& person, double points) {
    return {.submission = {person.name, platform, {person}},
            .standing = Standing::graded,
            .summary = Summary{points}};
}

std::string fill(const std::string& bytes, const std::vector<Row>& rows, const std::string& column = "") {
    const Lab lab;
    Strings warnings;
    return Gradebook(lab.write("book.csv", bytes), column, "Malloc Lab").filled(rows, warnings);
}

std::string utf16(std::string_view ascii) {
    std::string bytes = "\xFF\xFE";
    for (const char letter : ascii)
        bytes += {letter, '\0'};
    return bytes;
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
    Random random(1);
    for (int round = 0; round < 5; ++round)
        lab.shell("mkdir -p tmp; chmod 755 . tmp; TMPDIR=$PWD/tmp timeout -s KILL 0." +
                  std::to_string(random.between(10, 99)) +
                  " mdriver grade class -o out --allow-weak-sandbox");
    CHECK(validity_and_util(lab.grade()) == unbroken);

    lab.write("class/s3/mm.c", sound());
    fs::remove_all(lab.path() / "class/s4");
    CHECK(verdict(lab.grade()["s3"]) == "valid");
    CHECK_THAT(lab.last.out, Has("Graded 19 of 19, 18 unchanged"));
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

TEST_CASE("a Canvas export is filled by id with every other byte kept") {
    const auto book = [](const std::string& first, const std::string& second) {
        return "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5),Malloc Lab (6)\r\n    Points "
               "Possible,,,,,10,55.00\r\n"
               "\"Same, Name\",11,12,a,S,7," +
               first + "\r\n\"Same, Name\",12,11,b,S,8," + second + "\r\nExcused,13,,c,S,,EX\r\n";
    };
    const std::vector rows{scored(Platform::canvas, {"samename", {"samename"}, "12"}, 41.5)};
    CHECK(fill(book("", "3"), rows) == book("0.00", "41.50"));
    CHECK(fill(utf16(book("", "")), rows) == utf16(book("0.00", "41.50")));
    CHECK(fill(book("", ""), {scored(Platform::folder, {"Name Same", {"Name Same"}}, 9)}) == book("", ""));
    CHECK_THAT(fill(book("", ""), rows, "quiz"), Has(",b,S,41.50,"));
    CHECK_THROWS_WITH(fill("Student,ID,A (1),B (2)\nx,1,,\n", rows), Has("book.csv:1: ") && Has("--column"));
}

TEST_CASE("a Moodle worksheet keeps its separator and code page and decimal mark") {
    const auto book = [](const std::string& grade) {
        return "Identifier;Full name;Grade;Maximum Grade;Feedback comments\nParticipant 21;Ren\xe9;" + grade +
               ";55,00;\"a;\nb\"\n";
    };
    CHECK(fill(book(""), {scored(Platform::moodle, {"René", {"René"}, "21"}, 12.25)}) == book("12,25"));
}
