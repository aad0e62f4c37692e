#include "mdriver/roster/collect.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// Each sender of a zip, with the times or numbers of their attempts.
Strings senders_in(const std::vector<ArchivedFile>& files, const Known& known = {},
                   const std::string& raw_name = "") {
    const Lab lab;
    const ScratchFolder scratch;
    const fs::path zip = lab.write("export.zip", replace_all(make_archive(files, ArchiveFormat::zip),
                                                             "/" + std::string(raw_name.size(), '#') + "/",
                                                             "/" + raw_name + "/"));
    Strings senders;
    for (const auto& [sender, attempts] :
         collect(read_entries(zip, scratch.path(), ""), zip, "mm.c", known).submissions) {
        std::string& text = senders.emplace_back(sender.student);
        for (const Person& member : sender.members)
            text += sender.members.size() > 1 ? " +" + member.logins[0] : "";
        for (const Attempt& attempt : attempts)
            text += formatted(" [{}{}]", attempt.receipt.attempt, attempt.receipt.submitted);
    }
    return senders;
}

} // namespace

TEST_CASE("Sakai's group and anonymous folders keep their members and times") {
    CHECK(senders_in({{"Lab/Owls (g-1)/Submission attachment(s)/mm.c", "x"},
                      {"Lab/Owls (g-1)/members.txt", "Doe, Jane(jdoe); Ren&eacute;, Al(ar)"},
                      {"Lab/Owls (g-1)/timestamp.txt", "2026-03-02T10:00:00Z"},
                      {"Lab/ab-12 anonymous/Submission attachment(s)/mm.c", "x"},
                      {"Lab/ab-12 anonymous/timestamp.txt", "2026-03-01T10:00:00Z"}}) ==
          Strings{"ab-12 anonymous [2026-03-01T10:00:00Z]", "Owls +jdoe +ar [2026-03-02T10:00:00Z]"});
}

TEST_CASE("attempts stay apart whatever their names hold") {
    CHECK(senders_in({{"HW5/a@x.edu_1_lab_5_malloc_1_1_70_mm.c", "x"},
                      {"HW5/a@x.edu_1_lab_5_malloc_1_2_71_mm.c", "y"}}) == Strings{"a@x.edu [71] [70]"});
    CHECK(senders_in({{"1-2 - Al - Mar 1, 2026 9_26 PM/mm.c", "x"},
                      {"1-2 - Al - Mar 1, 2026 10_05 PM/mm.c", "x"},
                      {"1-2 - Al - 1 March 2026 1432/mm.c", "x"}}) ==
          Strings{"Al [Mar 1, 2026 10_05 PM] [Mar 1, 2026 9_26 PM] [1 March 2026 1432]"});
}

TEST_CASE("PrairieLearn's groups and questions are told by its gradebook") {
    CHECK(senders_in({{"HW5/Owls_labs/malloc_2_123_mm.c", "x"}, {"HW5/Bees_labs/malloc_2_124_mm.c", "x"}},
                     {.groups = {"Owls", "Bees"}}) == Strings{"Bees [124]", "Owls [123]"});
    const std::vector<ArchivedFile> both{{"HW5/a@x.edu_1_check_1_1_71_mm.c", "x"},
                                         {"HW5/a@x.edu_1_labs/final_1_1_70_mm.c", "y"}};
    CHECK(senders_in(both, {.question = "labs/final"}) == Strings{"a@x.edu [70]"});
    CHECK_THROWS_WITH(senders_in(both), Has("check and labs/final"));
}

TEST_CASE("the roster tells how a zip file's names are encoded") {
    const std::vector<std::pair<std::string, std::string>> names{{"张伟", "\xD5\xC5\xCE\xB0"},
                                                                 {"김민수", "\xB1\xE8\xB9\xCE\xBC\xF6"},
                                                                 {"Jörg Müller", "J\x94rg M\x81ller"},
                                                                 {"能登", "\x94\x5C\x93\x6F"},
                                                                 {"José", "José"}};
    for (const auto& [name, bytes] : names)
        CHECK(senders_in({{"x/" + std::string(bytes.size(), '#') + "/mm.c", "x"}, {"x/!/mm.c", "x"}},
                         {.names = {"Al Li", name}}, bytes) == Strings{"! []", name + " []"});
}

TEST_CASE("an entry whose name cannot be read is not lost") {
    CHECK(senders_in({{"x/\xD5\xC5/mm.c", "x"}, {"x/a/mm.c", "x"}, {"x/b/mm.c", "x"}}) ==
          Strings{"(unreadable) []", "a []", "b []"});
}

TEST_CASE("a zip file's names need no locale") {
    const Lab lab;
    lab.write("class.zip", make_archive({{"José/mm.c", ""}, {"Al/mm.c", ""}}, ArchiveFormat::zip));
    lab.shell("LOCPATH=/nowhere LC_ALL=C mdriver grade class.zip -o out --edition 2002");
    CHECK_THAT(lab.read("out/grades.csv"), Has("\nJosé,"));
}
