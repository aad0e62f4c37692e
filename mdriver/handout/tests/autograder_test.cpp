#include "mdriver/grade/tests/class.hpp"
#include "mdriver/support/format.hpp"

#include <sys/syscall.h>
#include <unistd.h>

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// Makes a package, and runs it on `source` as its platform would. `prefix` goes before that command.
json run_package(Class& lab, const std::string& platform, const std::string& flags, const std::string& source,
                 const std::string& prefix = "") {
    REQUIRE(
        lab.shell(formatted("rm -rf job && mkdir job && chmod 755 . job && mdriver package {} -o job/{} {}",
                            platform, platform == "autolab" ? "autograde.tar" : "all.zip", flags))
            .code == 0);
    if (platform == "autolab") {
        lab.write("job/handin.c", source);
        lab.last = lab.shell("cd job && mv autograde-Makefile Makefile && " + prefix + "make 2>&1");
        return json::parse(split(trim(lab.last.out), '\n').back());
    }
    const bool is_gradescope = platform == "gradescope";
    lab.write(is_gradescope ? "job/submission/mm.c" : "job/student/mm.c", source);
    lab.last = lab.shell(formatted("cd job && unzip -q all.zip -d {} && rm all.zip && {}{} 2>&1",
                                   is_gradescope ? "source" : ".", prefix,
                                   is_gradescope ? "source/run_autograder" : "tests/run.sh"));
    return json::parse(lab.read("job/results/results.json"));
}

/// Null where the platform is told 0 only because it must have a number.
json score_in(const json& result, const Class& lab) {
    const json score = result.contains("scores")     ? result["scores"].at("Autograded Score")
                       : result.contains("gradable") ? result.value("score", json())
                                                     : result.at("score");
    return score == 0 && contains(result.dump() + lab.last.out, "THIS 0 IS NOT A GRADE") ? json() : score;
}

const Strings all_autograders{"gradescope", "autolab", "prairielearn"};

} // namespace

TEST_CASE("a package waits less for an allocator that has hung") {
    Class lab;
    lab.write("mdriver.toml", "bits = 64\n[traces]\nfolder = 'traces'\n[limits]\nhang_seconds = 1.5\n");
    for (int trace = 0; trace < 9; ++trace)
        lab.write(formatted("traces/{}.rep", trace), tiny_trace);
    const json result = run_package(lab, "prairielearn", "--allow-weak-sandbox --time-limit 90",
                                    allocator_with({.free = "for (;;) {}"}));
    CHECK(result["score"] == 0);
    CHECK_THAT(result["output"].get<std::string>(), Has("within 1.5 s") && Has("within 0."));
}

TEST_CASE("sound work that does not fit gets no score and the limit is named") {
    Class lab;
    lab.write("mdriver.toml", "bits = 64\n[traces]\nfolder = 'traces'\n[limits]\nsubmission_seconds = 2\n");
    const std::string slow = allocator_with({.malloc = "usleep(900000);"});
    for (const std::string& platform : all_autograders) {
        const json result = run_package(lab, platform, "--allow-weak-sandbox", slow);
        INFO(platform << result);
        CHECK(score_in(result, lab).is_null());
        CHECK_THAT(result.dump() + lab.last.out, Has("--time-limit"));
    }
}

TEST_CASE("a result is written even if the compiler never returns") {
    Class lab;
    lab.write("class/mm.c", sound());
    write_file(lab.path() / "cc", "#!/bin/sh\nexec sleep 100\n", true);
    lab.shell("MDRIVER_CC=$PWD/cc mdriver grade class --platform prairielearn -o out --time-limit 1 "
              "--allow-weak-sandbox");
    CHECK_THAT(lab.read("out/results.json"),
               Has("\"gradable\": false") && Has("externalGradingOptions.timeout"));
}

TEST_CASE("without Landlock a package protects hidden traces by ownership") {
    Class lab;
    const std::string prefix = lab.without_calls({SYS_landlock_create_ruleset});
    const std::map<std::string, std::string> homes{
        {"gradescope", "source"}, {"autolab", "autograder"}, {"prairielearn", "tests/autograder"}};
    for (const auto& [platform, home] : homes) {
        INFO(platform);
        const json result = run_package(lab, platform, "", sound(), prefix);
        if (geteuid() != 0) {
            CHECK(score_in(result, lab).is_null());
            continue;
        }
        CHECK(score_in(result, lab) > 0);
        CHECK_THAT(lab.last.out, Has("no Landlock") && Has("weaker"));
        const std::string secret = lab.path() / "job" / home / "hidden/secret.rep";
        const json spy = run_package(lab, platform, "", formatted("#include \"{}\"\n", secret), prefix);
        CHECK_THAT(spy.dump() + lab.last.out, Has("Permission denied") && !Has("31337"));
    }
    // Here everyone can read them.
    lab.write("class/mm.c", sound());
    CHECK(
        lab.shell("chmod -R a+rX . && " + prefix + "mdriver grade class --platform gradescope -o out").code ==
        3);
    CHECK_THAT(lab.read("out/results.json"), Has("--allow-weak-sandbox") && Has("NOT A GRADE"));
}

TEST_CASE("package says what its platform must provide") {
    Class lab;
    CHECK_THAT(lab.mdriver("package autolab -o autograde.tar").err,
               Has("180 s") && Has("--allow-weak-sandbox"));
    CHECK(lab.mdriver("package autolab -o autograde.tar --time-limit 901").code == 2);
    lab.set_rubric(10, "problem = 'Part 1: malloc'\n");
    CHECK_THAT(lab.mdriver("package autolab -o autograde.tar").err, Has("colon"));
}
