#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("includes point down the table of folders in the architecture page") {
    Strings folders;
    for (const std::string& line : split(project_file("docs/architecture.md"), '\n'))
        if (line.starts_with("| `mdriver/") && line.find("` |") == line.find('`', 3))
            folders.push_back(line.substr(3, line.find('`', 3) - 3));
    const auto rank_of = [&](const fs::path& file) {
        const auto found = std::find(folders.begin(), folders.end(), file.parent_path().string());
        INFO(file << " is in a folder that the page does not list");
        REQUIRE(found != folders.end());
        return found - folders.begin();
    };
    const Strings inner{"runner/child", "roster/platforms", "detect/score"};
    const auto outermost = [&](std::string path) {
        for (const std::string& folder : inner)
            path = replace_all(path, folder, folder.substr(0, folder.find('/')));
        return path;
    };
    std::size_t includes = 0;
    for (const fs::path& file : fs::recursive_directory_iterator(MDRIVER_SOURCE "/mdriver")) {
        const std::string name = file.lexically_relative(MDRIVER_SOURCE);
        if (!name.ends_with("pp") || contains(name, "/tests/"))
            continue;
        for (const std::string& line : split(read_file(file), '\n')) {
            if (!line.starts_with("#include \"mdriver/"))
                continue;
            INFO(name << ": " << line);
            CHECK(rank_of(outermost(split(line, '"')[1])) <= rank_of(outermost(name)));
            ++includes;
        }
    }
    CHECK(includes > 500);
}
