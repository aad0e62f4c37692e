#include "mdriver/course/settings.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("the README's examples run") {
    const Lab lab;
    lab.write("mm.c", explicit_allocator());
    lab.write("submissions/a/mm.c", explicit_allocator());
    int examples = 0;
    bool in_shell = false;
    for (const std::string& line : split(project_file("README.md"), '\n')) {
        in_shell = line.starts_with("```") ? line == "```sh" : in_shell;
        if (!in_shell || !(line.starts_with("mdriver") || line.starts_with("./mdriver")))
            continue;
        const std::string command = split(line.substr(line.find("mdriver")), '#')[0];
        const Outcome outcome =
            lab.shell(command + (contains(command, " grade ") ? " --allow-weak-sandbox" : ""));
        INFO(line << "\n" << outcome.out << outcome.err);
        CHECK(outcome.code == 0);
        ++examples;
    }
    CHECK(examples >= 5);
}

TEST_CASE("the manual has every finding and every key of a course file") {
    for (const std::string_view kind : kind_names)
        CHECK_THAT(project_file("docs/findings.md"), Has("`" + std::string(kind) + "`"));
    for (const std::string& key : setting_keys())
        if (!is_one_of(split(key, '.')[0], {"checkpoint", "severity", "output", "detect"}))
            CHECK_THAT(project_file("docs/course-file.md"), Has("`" + key + "`"));
}

TEST_CASE("an installed tree can be moved and completes commands") {
    const Lab lab;
    const Outcome outcome = lab.shell(
        "cmake --install " + shell_word(fs::path(MDRIVER_PROGRAM).parent_path().parent_path().string()) +
        R"( --prefix first >/dev/null &&
        mv first moved && moved/bin/mdriver -t short && bash -c '. moved/share/bash-completion/completions/mdriver
        for line in "gra" "trace tw" "grade --gr" "--bits 3"; do
            COMP_WORDS=(mdriver $line); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _mdriver; echo "<${COMPREPLY[*]}>"
        done')");
    CHECK_THAT(outcome.out, Has("Perf index") && Has("<grade>\n<twin>\n<--gradebook>\n<32>"));
    CHECK_THAT(lab.read("moved/share/man/man1/mdriver.1"), Has("\\-\\-heap\\-limit"));
}
