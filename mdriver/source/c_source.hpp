#pragma once

#include "mdriver/support/tokens.hpp"

namespace mdriver {

struct MacroName {
    std::string name;
    std::size_t line;
};

/// C text as tokens, without comments and not preprocessed: enough to tell what a file mentions.
class CSource {
public:
    explicit CSource(std::string_view text) : tokens_(tokenize(text)) {}

    [[nodiscard]] Tokens tokens() const { return tokens_; }

    /// Whether the tokens of `phrase` occur in a row.
    [[nodiscard]] bool mentions(std::string_view phrase) const;
    [[nodiscard]] bool mentions_any(const Strings& phrases) const;

    /// Whether `name(...)` occurs with a body after it.
    [[nodiscard]] bool defines_function(std::string_view name) const;

    /// The word before `name` where the function is defined, such as "bool"; empty if it is not.
    [[nodiscard]] std::string result_type(std::string_view name) const;

    /// The line that defines a global or static variable, or 0.
    [[nodiscard]] std::size_t variable_line(std::string_view name) const;

    [[nodiscard]] std::vector<MacroName> macros_with_parameters() const;

private:
    [[nodiscard]] std::size_t find_definition(std::string_view name) const;

    std::vector<Token> tokens_;
};

/// Whether a `define` directive's macro takes parameters.
bool takes_parameters(Tokens directive);

/// The tokens of each line. A line that ends in a backslash is joined to the next.
std::vector<Tokens> token_lines(Tokens tokens);

/// What lies between the bracket at `open` and its partner.
Words inside(Words tokens, std::size_t open);

/// The same, cut at its commas.
inline std::vector<Words> arguments_at(Words tokens, std::size_t open) {
    return split_outside_brackets(inside(tokens, open), ",");
}

} // namespace mdriver
