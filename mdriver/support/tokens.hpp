#pragma once

#include "mdriver/support/text.hpp"

#include <span>

namespace mdriver {

struct Token {
    std::string text;
    std::size_t line = 0;
    bool starts_line = false; ///< After joining lines that end in a backslash.
    bool after_blank = false;
};

using Tokens = std::span<const Token>;

/// Tokens without their places.
using Words = std::span<const std::string>;

/// Splits text as C does, and drops its comments.
std::vector<Token> tokenize(std::string_view text);

Strings texts_of(Tokens tokens);

bool is_identifier(std::string_view token);

/// The position of the bracket that closes the one at `open`, or the size of `tokens`.
std::size_t closing_bracket(Words tokens, std::size_t open);

/// The stretches between the separators that are outside any brackets.
std::vector<Words> split_outside_brackets(Words tokens, std::string_view separator);

} // namespace mdriver
