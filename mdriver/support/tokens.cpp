#include "mdriver/support/tokens.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool is_word_letter(char letter) {
    return is_digit(letter) || letter == '_' || ((letter | ' ') >= 'a' && (letter | ' ') <= 'z');
}

std::size_t quoted_length(std::string_view text) {
    std::size_t length = 1;
    while (length < text.size() && text[length] != text[0] && text[length] != '\n')
        length += text[length] == '\\' ? 2 : 1;
    return length < text.size() && text[length] == text[0] ? length + 1 : std::min(length, text.size());
}

std::size_t token_length(std::string_view text) {
    if (text[0] == '"' || text[0] == '\'')
        return quoted_length(text);
    const bool number = is_digit(text[0]) || (text[0] == '.' && text.size() > 1 && is_digit(text[1]));
    const auto continues = [&](std::size_t at) {
        const bool exponent_sign = (text[at] == '+' || text[at] == '-') && (text[at - 1] | ' ') == 'e';
        return is_word_letter(text[at]) || (number && (text[at] == '.' || exponent_sign));
    };
    if (number || is_word_letter(text[0])) {
        std::size_t length = 1;
        while (length < text.size() && continues(length))
            ++length;
        return length;
    }
    if (text.size() == 1 || !contains("<>=&|+-", text.substr(1, 1)))
        return 1;
    for (const std::string_view pair : {"<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "->", "++", "--",
                                        "+=", "-=", "*=", "/=", "|=", "&="})
        if (text.starts_with(pair))
            return 2;
    return 1;
}

/// The length of the comment, joined line end or blank that starts `text`, or 0.
std::size_t gap_length(std::string_view text) {
    if (text.starts_with("//"))
        return std::min(text.find('\n'), text.size());
    if (text.starts_with("/*"))
        return std::min(text.find("*/", 2), text.size() - 2) + 2;
    if (text[0] == '\\') {
        const std::size_t end = text.find_first_not_of(" \t", 1);
        return end != not_found && text[end] == '\n' ? end + 1 : 0;
    }
    return static_cast<unsigned char>(text[0]) <= ' ' ? 1 : 0;
}

int depth_change(const std::string& token) {
    return token.size() != 1 ? 0 : contains("([{", token) ? 1 : contains(")]}", token) ? -1 : 0;
}

} // namespace

std::vector<Token> tokenize(std::string_view text) {
    std::vector<Token> tokens;
    Token next{"", 1, true, false};
    while (!text.empty()) {
        std::size_t length = gap_length(text);
        if (length == 0) {
            length = token_length(text);
            next.text = text.substr(0, length);
            tokens.push_back(next);
            next.starts_line = next.after_blank = false;
        } else {
            next.starts_line |= text[0] == '\n';
            next.after_blank |= text[0] != '\\';
        }
        next.line += static_cast<std::size_t>(std::count(text.begin(), text.begin() + length, '\n'));
        text.remove_prefix(length);
    }
    return tokens;
}

Strings texts_of(Tokens tokens) {
    Strings texts;
    for (const Token& token : tokens)
        texts.push_back(token.text);
    return texts;
}

bool is_identifier(std::string_view token) {
    return !token.empty() && !is_digit(token[0]) && ranges::all_of(token, is_word_letter);
}

std::size_t closing_bracket(Words tokens, std::size_t open) {
    int depth = 0;
    for (std::size_t at = open; at < tokens.size(); ++at)
        if ((depth += depth_change(tokens[at])) <= 0)
            return at;
    return tokens.size();
}

std::vector<Words> split_outside_brackets(Words tokens, std::string_view separator) {
    std::vector<Words> parts;
    int depth = 0;
    std::size_t start = 0;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        depth += depth_change(tokens[at]);
        if (depth == 0 && tokens[at] == separator) {
            parts.push_back(tokens.subspan(start, at - start));
            start = at + 1;
        }
    }
    parts.push_back(tokens.subspan(start));
    return parts;
}

} // namespace mdriver
