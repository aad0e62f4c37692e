#include "mdriver/course/editions.hpp"
#include "mdriver/score/formulas.hpp"
#include "mdriver/testing/lab.hpp"

#include "mdriver/course/settings.hpp"
#include <cmath>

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

TEST_CASE("a course's results are arithmetic over the traces") {
    const Lab lab;
    const Course course = read_course_file(lab.write("c.toml", R"toml(
        [trace_results]
        util = "util / 2"
        fast = "kops > 150"
        [results]
        CAP = 70
        weighted = "mean(util, weight)"
        harmonic = "harmonic(kops)"
        geometric = "geometric(kops, for_throughput)"
        others = "sum(fast) + product(weight) + lowest(kops) + highest(libc_kops) + correct"
        index = "min(CAP, floor(index * 2.01))"
    )toml"));
    const Figures figures{{{Weight::both, 1, true, 1000, 0, 0, 0.4, 1 / 100.0, 1 / 50.0},
                           {Weight::both, 3, true, 1000, 0, 0, 0.8, 1 / 400.0}}};
    Calculator scores(course.scoring, course.scoring.curve, course.rubric, figures);
    CHECK(scores.of_run("weighted") == Approx(0.35));
    CHECK(scores.of_run("harmonic") == Approx(160));
    CHECK(scores.of_run("geometric") == Approx(200));
    CHECK(scores.of_run("others") == Approx(1 + 3 + 100 + 50 + 2));
    CHECK(scores.of_run("index") == std::floor((60 * 0.3 + 40 * 160 / 600.0) * 2.01));
    CHECK(scores.of_run("points") == Approx(20 + 35 * 0.62));
}

TEST_CASE("a formula that cannot be worked out is refused with its line") {
    const Lab lab;
    for (const auto& [keys, cause] : {std::pair{"a = 'utl'", "did you mean 'util'"},
                                      {"a = 'secs'", "write mean(secs)"},
                                      {"a = 'flor(1)'", "did you mean 'floor'"},
                                      {"a = 'ramp(1, 2)'", "cannot give ramp 2 arguments"},
                                      {"a = 'sum(mean(ops))'", "a result of its own"},
                                      {"a = 'b'\nb = 'a'", "needs its own value"},
                                      {"util = 'index'", "needs its own value"},
                                      {"a = '1 +'", "ends too soon"},
                                      {"'a b' = 1", "letters, digits"}})
        CHECK_THROWS_WITH(read_course_file(lab.write("c.toml", std::string("[results]\n") + keys)),
                          Has("c.toml:2: ") && Has(cause));
}

TEST_CASE("every preset scores and prints") {
    const Lab lab;
    for (const Course& preset : presets()) {
        const json report = lab.report("--allocator segregated -f short1.rep --edition " + preset.preset);
        CHECK(report["preset"] == preset.preset);
        CHECK(report["score_doubt"] == nullptr);
    }
}

TEST_CASE("a course file's text keeps every character") {
    const Settings settings = parse_settings("# ü\ntitle = 'Übung ~`41 é'\n", "c.toml");
    CHECK(settings.at(0).value == Setting::Value("Übung ~`41 é"));
    CHECK_THROWS_WITH(parse_settings("\nbits =\u00a032\n", "c.toml"),
                      Has("c.toml:2: a character that is not plain ASCII"));
}
