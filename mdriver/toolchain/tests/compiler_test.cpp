#include "mdriver/sandbox/process.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// A lab whose compiler is `./cc`: it logs its arguments, runs the `cases` on each, and then is gcc.
class LabWithCompiler : public Lab {
public:
    explicit LabWithCompiler(const std::string& cases) {
        write_file(path() / "cc",
                   "#!/bin/sh\necho \"$*\" >>calls\nfor a; do case $a in\n" + cases +
                       "\nesac; done\nexec gcc \"$@\"\n",
                   true);
    }

    [[nodiscard]] Outcome run(const std::string& arguments) const {
        return shell("MDRIVER_CACHE=cache MDRIVER_CC=$PWD/cc mdriver " + arguments);
    }
};

Strings installed_compilers() {
    Strings names{"gcc", "clang"};
    std::erase_if(names, [](const std::string& name) { return find_program(name).empty(); });
    return names;
}

} // namespace

TEST_CASE("a compiler gets only the options that it knows") {
    // What GCC 7 refuses.
    const LabWithCompiler lab(
        "-std=*1[78] | -g*as-loc-support | -fmacro-prefix-map=* | -fcf-protection*) exit 1 ;;");
    lab.write("mdriver.toml", "[build]\nflags = ['-O2', '-std=gnu17', '-fcf-protection=none']\n");
    const std::string source = allocator_with({.free = "*(volatile int*)0 = 1;"});
    lab.write("mm.c", source);
    for (const std::string bits : {"32", "64"}) {
        const json report = json::parse(lab.run("-f short1.rep --json - --bits " + bits).out);
        CHECK(kinds(report) == "crash");
        CHECK(report["findings"][0]["source"]["line"] == line_with(source, "volatile"));
    }
    CHECK_THAT(lab.read("calls"), Has("-O2 -std=gnu11 "));
}

TEST_CASE("a compiler is asked about an option only once") {
    const LabWithCompiler lab("");
    lab.write("mm.c", allocator_with({}));
    REQUIRE(lab.run("-f short1.rep").code == 0);
    CHECK_THAT(lab.read("calls"), Has("/dev/null"));
    lab.write("calls", "");
    lab.write("mm.c", allocator_with({.globals = "int edited;"}));
    REQUIRE(lab.run("-f short1.rep").code == 0);
    CHECK_THAT(lab.read("calls"), Has("mm.c") && !Has("/dev/null"));
}

TEST_CASE("a linker that cannot take the runner is not the student's fault") {
    const LabWithCompiler lab("*/runner.o) echo 'unrecognized relocation'; exit 1 ;;");
    lab.write("mm.c", allocator_with({}));
    const Outcome outcome = lab.run("-f short1.rep");
    CHECK(outcome.code == 3);
    CHECK_THAT(outcome.err, Has("cannot link the driver's own code") && Has("unrecognized relocation"));
}

TEST_CASE("C that GCC 12 lets pass builds under every compiler here") {
    const Lab lab;
    lab.write("mm.c", allocator_with(
                          {.globals = "static untyped = 1; typedef int bool_; int tentative; int tentative;\n"
                                      "int no_result(void) { return; } void no_value(void) { return 1; }\n"
                                      "int old_style(a, b) { return a + b; } int any_arguments();",
                           .init = "char* c = 8; long* l = c; void (*f)(int) = no_result; count = "
                                   "declared_later(); void_later(c);"}) +
                          "int declared_later() { return 0; }\nvoid void_later(char* p) {}");
    for (const std::string& compiler : installed_compilers()) {
        const Outcome outcome = lab.shell("MDRIVER_CC=" + compiler + " mdriver -f short1.rep");
        INFO(compiler << outcome.err);
        CHECK(outcome.code == 0);
    }
}

TEST_CASE("every compiler here gives the line of a crash at both widths") {
    const Lab lab;
    const std::string source = allocator_with({.free = "*(volatile int*)8 = 1;"});
    lab.write("mm.c", source);
    for (const std::string& compiler : installed_compilers())
        for (const std::string bits : {"32", "64"})
            CHECK_THAT(lab.shell("MDRIVER_CC=" + compiler + " mdriver -f short1.rep --bits " + bits).out,
                       Has("mm.c:" + std::to_string(line_with(source, "volatile")) + " in mm_free"));
}
