#include "mdriver/source/source_text.hpp"

#include "mdriver/support/errors.hpp"

namespace mdriver {
namespace {

/// Empty if `file` is not below `folder`.
fs::path below(const fs::path& file, const fs::path& folder) {
    const fs::path relative = fs::absolute(file).lexically_normal().lexically_relative(
        fs::absolute(folder / ".").lexically_normal());
    return relative.empty() || *relative.begin() == ".." ? fs::path() : relative;
}

} // namespace

SourceLocation SourceText::shown(SourceLocation location) const {
    const fs::path folder = sources_.files[0].parent_path();
    if (const fs::path relative = below(location.file.empty() ? "?" : location.file, folder);
        !relative.empty())
        location.file = sources_.workspace.empty() ? folder / relative : relative;
    return location;
}

std::string SourceText::name(const SourceLocation& location) const {
    return formatted("{}:{}{}", fs::path(location.file).filename().string(), location.line,
                     location.function.empty() ? "" : " in " + location.function);
}

const Strings& SourceText::lines(const std::string& file) {
    const auto [known, is_new] = lines_.try_emplace(file);
    if (is_new && is_file(file) &&
        (sources_.workspace.empty() || !below(file, sources_.files[0].parent_path()).empty()))
        known->second = split(read_text(file), '\n');
    return known->second;
}

std::string SourceText::line(const SourceLocation& location) {
    const Strings& all = lines(location.file);
    return location.line < 1 || location.line > std::ssize(all) ? ""
                                                                : std::string(trim(all[location.line - 1]));
}

std::string SourceText::excerpt(const SourceLocation& location) {
    constexpr std::size_t widest = 100;
    const std::string code = line(location);
    std::size_t end = std::min(code.size(), widest);
    while (end < code.size() && (code[end] & 0xC0) == 0x80)
        ++end;
    return printable(replace_all(code.substr(0, end), "\t", " "));
}

Strings SourceText::quote(const Backtrace& backtrace, const std::string& what) {
    constexpr std::size_t most_callers = 4;

    Strings lines{name(backtrace[0]) + what};
    if (const std::string code = excerpt(backtrace[0]); !code.empty())
        lines.push_back("    " + code);
    Strings callers;
    for (std::size_t depth = 1; depth < backtrace.size() && callers.size() < most_callers; ++depth)
        if (!is_one_of(name(backtrace[depth]), callers))
            callers.push_back(name(backtrace[depth]));
    if (!callers.empty())
        lines.push_back("  called from " + join(callers, ", from "));
    return lines;
}

} // namespace mdriver
