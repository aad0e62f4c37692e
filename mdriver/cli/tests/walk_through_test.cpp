// Runs the `console` blocks of the walk-throughs. A line of `...` stands for any lines. In a block marked
// `timed`, only the numbers that are percentages must be the same.

#include "mdriver/testing/lab.hpp"

#include <regex>

#ifdef __x86_64__

using namespace mdriver;
using namespace mdriver::testing;

namespace {

struct Shown {
    std::string command;
    Strings output;
    bool is_timed = false;
};

std::vector<Shown> commands_in(const std::string& page) {
    std::vector<Shown> shown;
    std::string fence;
    bool in_document = false;
    for (const std::string& line : split(page, '\n')) {
        if (line.starts_with("```")) {
            fence = fence.empty() ? line : "";
        } else if (!fence.starts_with("```console")) {
            continue;
        } else if (in_document) {
            shown.back().command += "\n" + line;
            in_document = line != "END";
        } else if (line.starts_with("$ ")) {
            shown.push_back({line.substr(2), {}, fence.ends_with("timed")});
            in_document = line.ends_with("<<'END'");
        } else {
            shown.back().output.push_back(line);
        }
    }
    return shown;
}

Strings comparable(const Strings& lines, bool is_timed) {
    static const std::regex timing(R"([0-9]+(\.[0-9]+)?(?![0-9.]*%)\*?|#+)");
    Strings kept;
    for (const std::string& line : lines)
        if (const Strings parts = words(is_timed ? std::regex_replace(line, timing, "") : line);
            !parts.empty())
            kept.push_back(join(parts, " "));
    return kept;
}

/// The pages show a static mdriver. One with sanitizers cannot be static, and warns whoever copies it.
Strings lines_of_static_build(const std::string& printed) {
    Strings lines = split(printed, '\n');
    std::erase_if(lines, [](const std::string& line) {
        return line.starts_with("Warning: this mdriver is not linked statically");
    });
    return lines;
}

bool fits(std::span<const std::string> shown, std::span<const std::string> printed) {
    if (shown.empty() || (printed.empty() && shown[0] != "..."))
        return shown.empty() && printed.empty();
    if (shown[0] != "...")
        return shown[0] == printed[0] && fits(shown.subspan(1), printed.subspan(1));
    return fits(shown.subspan(1), printed) || (!printed.empty() && fits(shown, printed.subspan(1)));
}

} // namespace

TEST_CASE("the walk-throughs print what they show") {
    const std::string page = GENERATE("students", "assistants", "teachers");
    const Lab lab;
    const std::vector<Shown> steps = commands_in(project_file("docs/for-" + page + ".md"));
    REQUIRE(steps.size() >= 8);
    lab.shell("pwd > .here");
    const std::string here = shell_word((lab.path() / ".here").string());
    for (const auto& [command, output, is_timed] : steps) {
        const std::string printed =
            lab.shell("cd \"$(cat " + here + ")\"; exec 2>&1\n" + command +
                      (contains(command, "mdriver grade") ? " --allow-weak-sandbox" : "") + "\npwd > " + here)
                .out;
        INFO(page << ": " << command << "\n" << printed);
        REQUIRE(fits(comparable(output, is_timed), comparable(lines_of_static_build(printed), is_timed)));
    }
}

#endif
