#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/testing/catch.hpp"

#include <nlohmann/json.hpp>

namespace mdriver::testing {

using nlohmann::json;

struct Outcome {
    int code = 0;
    std::string out;
    std::string err;
};

/// A folder in which a test runs the real `mdriver`, as a user would.
class Lab {
public:
    /// Returns the file's whole path.
    fs::path write(const fs::path& name, std::string_view text) const;
    [[nodiscard]] std::string read(const fs::path& name) const { return read_file(path() / name, GiB); }
    [[nodiscard]] const fs::path& path() const { return folder_.path(); }

    /// Runs a shell command, with `mdriver` in its PATH.
    Outcome shell(const std::string& command) const;
    Outcome mdriver(const std::string& arguments) const { return shell("mdriver " + arguments); }

    /// A word to put before a command, so that these system calls fail for it with ENOSYS.
    [[nodiscard]] std::string without_calls(const std::vector<int>& numbers) const;

    /// What `mdriver ARGUMENTS --json -` prints.
    [[nodiscard]] json report(const std::string& arguments) const;

    /// Opens a page in headless Chromium with `script` run after it is drawn, and returns what that returns.
    /// Without Chromium it fails if $CI is set, and otherwise warns and returns null.
    [[nodiscard]] json browse(const fs::path& page, const std::string& script) const;

private:
    ScratchFolder folder_;
};

/// The kinds of a report's findings, each once and in order, as in "globals overlap".
std::string kinds(const json& report);

/// A file of the project.
std::string project_file(const fs::path& name);

} // namespace mdriver::testing
