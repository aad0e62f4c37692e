#include "mdriver/source/c_source.hpp"

#include <algorithm>

namespace mdriver {

bool CSource::mentions(std::string_view phrase) const {
    const std::vector<Token> wanted = tokenize(phrase);
    const auto is_same = [](const Token& left, const Token& right) { return left.text == right.text; };
    return std::search(tokens_.begin(), tokens_.end(), wanted.begin(), wanted.end(), is_same) !=
           tokens_.end();
}

bool CSource::mentions_any(const Strings& phrases) const {
    return ranges::any_of(phrases, [&](const std::string& each) { return mentions(each); });
}

bool CSource::defines_function(std::string_view name) const {
    return find_definition(name) != not_found;
}

std::string CSource::result_type(std::string_view name) const {
    const std::size_t at = find_definition(name);
    return at == not_found || at == 0 ? "" : tokens_[at - 1].text;
}

std::size_t CSource::variable_line(std::string_view name) const {
    int braces = 0;
    int brackets = 0;
    bool in_directive = false;
    std::string_view first_word; // Of the statement.
    for (const Token& token : tokens_) {
        in_directive = token.starts_line ? token.text == "#" : in_directive;
        if (in_directive)
            continue;
        if (token.text == name && brackets == 0 &&
            (braces == 0 ? first_word != "extern" : first_word == "static"))
            return token.line;
        braces += (token.text == "{") - (token.text == "}");
        brackets += (token.text == "(") - (token.text == ")");
        if (is_one_of(token.text, {";", "{", "}"}))
            first_word = "";
        else if (first_word.empty())
            first_word = token.text;
    }
    return 0;
}

std::vector<MacroName> CSource::macros_with_parameters() const {
    std::vector<MacroName> macros;
    for (const Tokens line : token_lines(tokens_))
        if (line[0].text == "#" && takes_parameters(line.subspan(1)) && line[1].text == "define")
            macros.push_back({line[2].text, line[2].line});
    return macros;
}

std::size_t CSource::find_definition(std::string_view name) const {
    for (std::size_t at = 0; at + 1 < tokens_.size(); ++at) {
        if (tokens_[at].text != name || tokens_[at + 1].text != "(")
            continue;
        const std::size_t start = at;
        while (at < tokens_.size() && tokens_[at].text != ")")
            ++at;
        if (at + 1 < tokens_.size() && tokens_[at + 1].text == "{")
            return start;
    }
    return not_found;
}

bool takes_parameters(Tokens directive) {
    return directive.size() > 2 && directive[2].text == "(" && !directive[2].after_blank;
}

std::vector<Tokens> token_lines(Tokens tokens) {
    std::vector<Tokens> lines;
    for (auto first = tokens.begin(); first != tokens.end(); first = lines.back().end())
        lines.emplace_back(first, ranges::find_if(first + 1, tokens.end(), &Token::starts_line));
    return lines;
}

Words inside(Words tokens, std::size_t open) {
    return open < tokens.size()
               ? tokens.subspan(open + 1, std::max(closing_bracket(tokens, open), open + 1) - open - 1)
               : Words();
}

} // namespace mdriver
