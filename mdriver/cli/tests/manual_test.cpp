#include "mdriver/course/settings.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

#include <regex>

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
        if (!is_one_of(split(key, '.')[0], {"severity", "detect"}))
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

TEST_CASE("the examples of the course file's keys are a course file") {
    std::string file;
    for (const std::string& line : split(project_file("docs/course-file.md"), '\n')) {
        const Strings cells = split(line, '|');
        if (!line.starts_with("| `"))
            continue;
        const std::string key = split(cells.at(1), '`').at(1);
        const bool is_named = key.ends_with("NAME") || key.ends_with("KIND");
        file +=
            (is_named ? key.substr(0, key.size() - 4) : key + " = ") + split(cells.at(3), '`').at(1) + "\n";
    }
    Course course;
    CHECK_NOTHROW(apply_settings(course, parse_settings(file, "examples"), "examples"));
    CHECK(course.title == "Lab 5");
}

TEST_CASE("each link of the manual leads to a page and a heading") {
    const std::regex link(R"(\]\(([^)#]*)(#[^)]*)?\))");
    std::vector<fs::path> pages = list_folder(MDRIVER_SOURCE "/docs");
    pages.emplace_back(MDRIVER_SOURCE "/README.md");
    for (const fs::path& page : pages) {
        const std::string text = page.extension() == ".md" ? read_file(page) : "";
        for (auto found = std::sregex_iterator(text.begin(), text.end(), link);
             found != std::sregex_iterator(); ++found) {
            INFO(page << ": " << found->str());
            const fs::path target = found->length(1) == 0 ? page : page.parent_path() / found->str(1);
            REQUIRE(is_file(target));
            Strings anchors{""};
            for (const std::string& line : split(read_file(target), '\n'))
                if (line.starts_with('#') && contains(line, "# ") && target.extension() == ".md")
                    anchors.push_back(
                        "#" + replace_all(std::regex_replace(lowercase(line.substr(line.find(' ') + 1)),
                                                             std::regex("[^a-z0-9 _-]"), ""),
                                          " ", "-"));
            CHECK(is_one_of(found->str(2), anchors));
        }
    }
}
