#include "mdriver/source/c_source.hpp"

#include <algorithm>

namespace mdriver {
CSource::CSource(std::string_view text) : tokens_(tokenize(text)) {}

bool CSource::mentions(std::string_view phrase) const {
    const std::vector<Token> wanted = tokenize(phrase);
    const auto same = [](const Token& left, const Token& right) { return left.text == right.text; };
    return std::search(tokens_.begin(), tokens_.end(), wanted.begin(), wanted.end(), same) != tokens_.end();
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

std::vector<Tokens> CSource::directives() const {
    std::vector<Tokens> found;
    for (auto token = tokens_.begin(); token != tokens_.end(); ++token) {
        if (!token->starts_line || token->text != "#")
            continue;
        const auto end =
            std::find_if(token + 1, tokens_.end(), [](const Token& later) { return later.starts_line; });
        if (end != token + 1)
            found.emplace_back(token + 1, end);
    }
    return found;
}

std::vector<MacroName> CSource::macros_with_parameters() const {
    std::vector<MacroName> macros;
    for (const Tokens directive : directives())
        if (directive[0].text == "define" && takes_parameters(directive))
            macros.push_back({directive[1].text, directive[1].line});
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

} // namespace mdriver
