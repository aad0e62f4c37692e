#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

#include <map>
#include <optional>

namespace mdriver {

/// A Makefile's variables. Nothing is ever run: `$(shell ...)` and most other functions give no text.
class MakeVariables {
public:
    /// It starts with make's own. `$(wildcard ...)` looks from `folder`.
    explicit MakeVariables(fs::path folder = {});

    /// Takes `NAME = TEXT`, with any of make's assignment signs. Returns false if `line` is none.
    bool assign(std::string_view line);

    [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
    [[nodiscard]] std::string expand(std::string_view text) const;

private:
    std::string expand(std::string_view text, int& budget) const;
    std::string expand_reference(const std::string& reference, int& budget) const;

    [[nodiscard]] std::string call(const std::string& function, const Strings& arguments) const;

    fs::path folder_;
    std::map<std::string, std::string> values_;
};

/// The position of the first of `letters` that is outside any parentheses or braces.
std::size_t find_outside_brackets(std::string_view text, std::string_view letters);

/// What the `%` of `pattern` stands for in `word`, if it matches.
std::optional<std::string> stem_of(const std::string& word, std::string_view pattern);

/// `word` with the stem that matches the `%` of `from` put into `to`; `word` itself if it does not match.
std::string substitute_stem(const std::string& word, std::string_view from, std::string_view to);

} // namespace mdriver
