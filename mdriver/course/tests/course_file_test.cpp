#include "mdriver/course/editions.hpp"
#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a course file overrides its edition and names a wrong key") {
    const Lab lab;
    const Course course =
        read_course_file(lab.write("c.toml", "edition = 2016\n[severity]\nglobals = \"error\"\n"));
    CHECK(course.alignment == 16);
    CHECK(course.severities.is_error(Kind::globals));
    CHECK_THROWS_WITH(read_course_file(lab.write("c.toml", "\n[score]\nutil_pionts = 3\n")),
                      Has("c.toml:3: ") && Has("score.util_points"));
    CHECK_THROWS_WITH(read_course_file(lab.write("c.toml", "format = 2\n")), Has("newer mdriver"));
}
