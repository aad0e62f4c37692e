// What an earlier hand-in, or something said about it, means for the next.

#include "mdriver/grade/tests/class.hpp"
#include "mdriver/grade/tests/platforms.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// Ann and Bob, with a Canvas gradebook. A sound allocator earns 50.
class Pair : public Class {
public:
    explicit Pair(const std::string& group = "", const std::string& late = "") {
        set_rubric(50, late);
        const std::vector<Pupil> pupils{{"Ann", "Adler", "aadler", 101, group},
                                        {"Bob", "Brown", "bbrown", 102, group}};
        write("book.csv", gradebook_of("canvas", pupils));
        write("roster.csv", roster_of(pupils));
    }

    /// Grades an export of these files, and returns the two cells as "50.00/0.00".
    std::string send(const std::vector<ArchivedFile>& files, const std::string& flags = "") {
        write("late.zip", zip(files));
        grade("late.zip --gradebook book.csv --roster roster.csv " + flags);
        return cells();
    }

    std::string adjust(const std::string& table) {
        write("adjust.csv", table);
        grade("--adjust adjust.csv");
        return cells();
    }

private:
    [[nodiscard]] std::string cells() const {
        const Strings lines = split(read("out/gradebook.csv"), '\n');
        return split(lines[3], ',').back() + "/" + split(lines[4], ',').back();
    }
};

} // namespace

TEST_CASE("a second file of no one's name does not replace the first") {
    Pair lab;
    CHECK(lab.send({{"mm.c", sound()}}) == "/");
    CHECK(lab.adjust("student,submission\naadler,late\n") == "50.00/0.00");
    CHECK(lab.send({{"mm.c", sound(1)}}) == "50.00/");
}

TEST_CASE("a stray file replaces no allocator and hides none") {
    Pair lab;
    const ArchivedFile work{"Lab_aadler_attempt_2026-03-01-10-00-00_mm.c", sound()};
    const ArchivedFile stray{"Lab_aadler_attempt_2026-03-01-11-00-00_list.c", "int length;"};
    CHECK(lab.send({work, stray, {"brownbob_102_900_mm.c", ""}, {"brownbob_102_901_final.c", sound(1)}}) ==
          "50.00/50.00");
    CHECK(lab.send({stray}) == "50.00/50.00");
    CHECK(Pair().send({{"brownbob_102_900_list.c", "int length;"}, {"brownbob_102_901_lab.rar", "x"}}) ==
          "0.00/");
    CHECK(Pair().send({{"1-2 - Bob Brown - Mar 1, 2026 100 PM/mm.c", "#include \"own.h\"\n" + sound()},
                       {"1-2 - Bob Brown - Mar 1, 2026 102 PM/own.h", "\n"}}) == "0.00/50.00");
}

TEST_CASE("a time belongs to the code that it was given for") {
    Pair lab("", ten_percent_a_day);
    CHECK(lab.send({{"Lab_aadler_attempt_2026-03-01-10-00-00_mm.c", sound()},
                    {"Lab_aadler_attempt_2026-03-03-10-00-00_mm.c", sound()},
                    {"brownbob_LATE_102_900_mm.c", sound(1)}}) == "50.00/");
    CHECK(lab.adjust("student,submitted\nbbrown,2026-03-02 00:30\n") == "50.00/45.00");
    CHECK(lab.send({{"brownbob_LATE_102_950_mm-1.c", sound(2)}}, "--adjust adjust.csv") == "50.00/");
}

TEST_CASE("work behind a link keeps the link's time and an old score is pointed out") {
    Pair lab("", ten_percent_a_day);
    CHECK(lab.send({{"adlerann_101_link.html", "x"}, {"brownbob_102_link.html", "x"}}) == "/");
    CHECK(lab.adjust("student,score\nbbrown,0\n") == "/0.00");
    CHECK(lab.send({{"adlerann/mm.c", sound()}, {"brownbob/mm.c", sound(1)}}) == "50.00/0.00");
    CHECK_THAT(lab.last.out, Has("was set before this hand-in"));
}

TEST_CASE("a removal holds against every older export") {
    Pair lab;
    lab.send({{"brownbob_102_900_mm.c", crashing()}});
    lab.send({{"brownbob_102_901_mm.c", sound()}}, "--remove bbrown");
    CHECK(lab.send({{"brownbob_102_900_mm.c", crashing()}}) == "0.00/");
    CHECK(lab.send({{"brownbob_102_902_mm.c", sound(1)}}) == "0.00/50.00");
}

TEST_CASE("a group's latest hand-in reaches every member") {
    Pair lab("Owls");
    lab.send({{"owls_101_900_mm.c", crashing()}});
    CHECK(lab.send({{"bbrown/mm.c", sound()}}) == "50.00/50.00");
    CHECK(lab.send({{"owls_102_950_mm-1.c", allocator_with({.init = "return -1;"})}}) == "0.00/0.00");
    CHECK(lab.grade("").size() == 2);
}

TEST_CASE("someone whom only an older version names gets neither its grade nor a zero") {
    Pair lab;
    lab.send({{"bovik-1-mm.c", with_team(sound(), R"("Ann Adler", "aadler", "", "")")},
              {"bovik-2-mm.c", with_team(sound(), R"("Bob Brown", "bbrown", "", "")")}});
    CHECK(lab.adjust(lab.read("out/claims.csv")) == "/50.00");
    CHECK(lab.send({{"bovik-3-mm.c", with_team(sound(1), R"("Zed", "zed", "", "")")}}) == "/");
}

TEST_CASE("a hand-in that the worksheet shows and the export lacks is no zero") {
    Class lab;
    lab.write("book.csv", gradebook_of("moodle", {{"Ann", "Adler", "aadler", 101, "", "", 1},
                                                  {"Bob", "Brown", "bbrown", 102, "", "", 1}}));
    lab.write("class/Ann Adler_101_assignsubmission_file/mm.c", sound());
    CHECK(lab.grade("class --gradebook book.csv")["Bob Brown"]["score"].is_null());
}

TEST_CASE("one student's Autolab folder is that student's") {
    Class lab;
    lab.write("a@example.edu/1_mm.c", crashing());
    lab.write("a@example.edu/2_mm.c", sound());
    CHECK(verdicts(lab.grade("a@example.edu")) == json{{"a@example.edu", "valid"}});
}

TEST_CASE("what is typed into the filled gradebook stays") {
    Pair lab;
    CHECK(lab.send({{"adlerann_101_link.html", "x"}}) == "/0.00");
    lab.write("out/gradebook.csv",
              replace_all(lab.read("out/gradebook.csv"), "aadler,A,4.00,", "aadler,A,4.00,31"));
    CHECK(lab.send({{"brownbob_102_900_mm.c", sound()}}) == "31/50.00");
    CHECK(lab.send({{"adlerann_101_901_mm.c", sound(1)}}) == "31/50.00");
    CHECK(lab.send({{"adlerann_101_901_mm.c", sound(1)}}, "--overwrite") == "50.00/50.00");
}
