#pragma once

#include "mdriver/source/location.hpp"
#include "mdriver/source/sources.hpp"

#include <map>

namespace mdriver {

/// The allocator's files, for quoting. `#line` can name any file, so only its own are ever opened.
class SourceText {
public:
    explicit SourceText(const Sources& sources) : sources_(sources) {}

    /// With the file named as its author would.
    [[nodiscard]] SourceLocation shown(SourceLocation location) const;

    /// "mm.c:12 in place".
    [[nodiscard]] std::string name(const SourceLocation& location) const;

    /// Empty if the file cannot be had.
    const Strings& lines(const std::string& file);
    std::string line(const SourceLocation& location);

    /// The line, short enough and safe to print.
    std::string excerpt(const SourceLocation& location);

    /// "mm.c:12 in place WHAT", the line's code, and the callers.
    Strings quote(const Backtrace& backtrace, const std::string& what);

private:
    const Sources& sources_;
    std::map<std::string, Strings> lines_;
};

} // namespace mdriver
