#include "mdriver/testing/lab.hpp"

#include "mdriver/sandbox/command.hpp"

#include <sys/wait.h>

namespace mdriver::testing {

fs::path Lab::write(const fs::path& name, std::string_view text) const {
    write_file(path() / name, text);
    return path() / name;
}

Outcome Lab::shell(const std::string& command) const {
    const fs::path programs = fs::path(MDRIVER_PROGRAM).parent_path();
    const ScratchFolder streams;
    const std::string script = "export PATH=" + shell_word(programs.string()) + ":$PATH MDRIVER_CACHE=" +
                               shell_word((programs.parent_path() / "test-cache").string()) + "\nexec 2>" +
                               shell_word((streams.path() / "err").string()) + "\n" + command;
    const CommandResult result = run_command(
        {.command = {"sh", "-c", script}, .folder = path(), .environment = current_environment()}, 500, GiB);
    return {WIFEXITED(result.status) ? WEXITSTATUS(result.status) : -1, result.output,
            read_file(streams.path() / "err")};
}

std::string Lab::without_calls(const std::vector<int>& numbers) const {
    std::string rules;
    for (const int number : numbers)
        rules += "seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), " + std::to_string(number) + ", 0);\n";
    write(".without/main.c", "#include <errno.h>\n#include <seccomp.h>\n#include <unistd.h>\n"
                             "int main(int count, char** words) {\n"
                             "scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);\n" +
                                 rules + "return seccomp_load(filter) || execvp(words[1], words + 1); }\n");
    REQUIRE(shell("gcc .without/main.c -o .without/run -lseccomp").code == 0);
    return shell_word((path() / ".without/run").string()) + " ";
}

json Lab::report(const std::string& arguments) const {
    const Outcome outcome = mdriver(arguments + " --json -");
    INFO(outcome.err);
    REQUIRE(outcome.code <= 1);
    return json::parse(outcome.out);
}

json Lab::browse(const fs::path& page, const std::string& script) const {
    if (find_program("chromium").empty()) {
        if (std::getenv("CI") != nullptr)
            FAIL("there is no chromium to test the page with");
        WARN("there is no chromium, so the page was not tested");
        return nullptr;
    }
    write("script.js", script);
    const Outcome outcome =
        shell(shell_word(MDRIVER_SOURCE "/scripts/browse") + " " + shell_word(page.string()) + " script.js");
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.code == 0);
    return json::parse(outcome.out);
}

std::string kinds(const json& report) {
    Strings seen;
    for (const json& finding : report.at("findings"))
        if (!is_one_of(finding.at("kind").get<std::string>(), seen))
            seen.push_back(finding.at("kind"));
    return join(seen, " ");
}

std::string project_file(const fs::path& name) {
    return read_file(MDRIVER_SOURCE / name);
}

} // namespace mdriver::testing
