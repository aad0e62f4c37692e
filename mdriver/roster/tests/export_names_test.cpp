#include "mdriver/roster/collect.hpp"
#include "mdriver/roster/export_names.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// "platform student id attempt file".
std::string name_read_from(const std::string& path) {
    const auto name = read_export_name(split(path, '/'), "mm.c");
    if (!name || name->holds == ExportName::Holds::clutter)
        return name ? "clutter" : "none";
    return join(words(formatted("{} {} {} {} {}{}", platform_names[static_cast<std::size_t>(name->platform)],
                                name->student, name->id, name->receipt.attempt, name->file,
                                name->receipt.is_marked_late ? " late" : "")),
                " ");
}

Strings students_in(const Strings& paths, const Strings& known = {}) {
    const Lab lab;
    for (const std::string& path : paths)
        lab.write("export/" + path, "x");
    Strings students;
    for (const Submission& submission :
         collect(list_entries(lab.path() / "export"), lab.path() / "export", "mm.c", {known}).submissions)
        students.push_back(submission.sender.student);
    return students;
}

} // namespace

TEST_CASE("each platform's names are read") {
    for (const auto& [path, expected] : std::vector<std::pair<std::string, std::string>>{
             {"doejane_LATE_11_500_mm-2.c", "canvas doejane 11 mm.c late"},
             {"team_1_4711_500_mm.c", "canvas team_1 4711 mm.c"},
             {"doejane_4711_500_2026_lab_1_2_3_mm.c", "canvas doejane 4711 2026_lab_1_2_3_mm.c"},
             {"LATE_anon_3xK9p_500_mm.c", "canvas anon_3xK9p 3xK9p mm.c late"},
             {"anon_12345_500_mm.c", "canvas anon_12345 12345 mm.c"},
             {"doejane_11_text.html", "canvas doejane 11"},
             {"Jane Doe_21_assignsubmission_file_mm.c", "moodle Jane Doe 21 mm.c"},
             {"Default group_assignsubmission_file/mm.c", "moodle Default group"},
             {"j_d@example.edu_3_mm.c", "autolab j_d@example.edu 3 mm.c"},
             {"3_j_d@example.edu_my_mm.c", "autolab j_d@example.edu 3 my_mm.c"},
             {"j_d@example.edu_j_d@example.edu_3_mm.c", "autolab j_d@example.edu 3 mm.c"},
             {"j_d@example.edu/3_mm.c", "autolab j_d@example.edu 3 mm.c"},
             {"j@example.edu/annotated_3_mm.c", "clutter"},
             {"annotated_j@example.edu_3_mm.c", "clutter"},
             {"j@example.edu_3_malloc_autograde.txt", "clutter"},
             {"archive/j@example.edu/99_3_mm.c", "clutter"},
             {"j@example.edu/mm.c", "none"},
             {"12-34 - jdoe - Jane Doe - Mar 1, 2026 905 PM - my - mm.c",
              "brightspace Jane Doe 12-34 my - mm.c"},
             {"Doe, Jane(jdoe)_Submission attachment(s)_mm.c", "sakai Doe, Jane(jdoe) mm.c"},
             {"Doe, Jane(jdoe)/Feedback Attachment(s)/mm.c", "clutter"},
             {"alice (2)/mm.c", "none"},
             {"j_d@example.edu_1_malloc_1_4_900_mm.c", "prairielearn j_d@example.edu 900 mm.c"},
             {"j@example.edu_1_labs/lab_5_1_4_900_mm.c", "prairielearn j@example.edu 900 mm.c"},
             {"j@example.edu_650000001_malloc_900_mm.c", "prairielearn j@example.edu 900 mm.c"},
             {"owls_1_malloc_1_4_900_mm.c", "prairielearn owls 900 mm.c"},
             {"team_1_1_malloc_1_4_900_mm.c", "prairielearn team_1 900 mm.c"},
             {"a-team-12-mm.c", "handin a-team 12 mm.c"}})
        CHECK(name_read_from(path) == expected);
}

TEST_CASE("a class is found inside any folders") {
    CHECK(students_in({"a/b/c/d/ann/src/mm.c", "a/b/c/d/bob/mm.c"}) == Strings{"ann", "bob"});
    CHECK(students_in({"a/b/c/ann/src/mm.c"}, {"ann"}) == Strings{"ann"});
    CHECK(students_in({"ann/src/mm.c", "ann/old/mm.c"}, {"ann"}) == Strings{"ann"});
    CHECK(students_in({"malloclab-handout/mm.c"}) == Strings{"export"});
    CHECK(students_in({"a@example.edu/1_mm.c", "a@example.edu/1_autograde.txt",
                       "archive/b@example.edu/7_1_mm.c"}) == Strings{"a@example.edu"});
    CHECK(students_in({"Lab_5_j_doe_attempt_2026-03-01-10-00-00_mm.c"}, {"j_doe"}) == Strings{"j_doe"});
}
