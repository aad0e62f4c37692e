#include "mdriver/source/statements.hpp"

namespace mdriver {
namespace {

void add_macro(MacroTable& macros, Tokens directive) {
    if (directive.size() < 3 || directive[1].text != "define")
        return;
    MacroDefinition macro{directive[0].line};
    const Strings words = texts_of(directive.subspan(3));
    auto body = words.begin();
    if (takes_parameters(directive.subspan(1))) {
        body += std::min(std::ssize(inside(words, 0)) + 2, std::ssize(words));
        std::copy_if(words.begin(), body, std::back_inserter(macro.parameters), is_identifier);
    }
    macro.body.assign(body, words.end());
    macros[directive[2].text] = macro;
}

std::multimap<std::string, FunctionDefinition> find_functions(const std::vector<Token>& code) {
    std::multimap<std::string, FunctionDefinition> functions;
    const Strings words = texts_of(code);
    for (std::size_t at = 1; at < words.size(); ++at) {
        if (words[at] != "(" || !is_identifier(words[at - 1]))
            continue;
        const std::size_t close = closing_bracket(words, at);
        if (close + 1 >= words.size() || words[close + 1] != "{") {
            at = close;
            continue;
        }
        const std::size_t end = std::min(closing_bracket(words, close + 1), words.size() - 1);
        const Words body = Words(words).subspan(close, end - close);
        FunctionDefinition function{.first_line = static_cast<int>(code[close + 1].line),
                                    .last_line = static_cast<int>(code[end].line),
                                    .statements = static_cast<std::size_t>(ranges::count(body, ";")),
                                    .has_branch = is_branch(body)};
        for (const Words parameter : arguments_at(words, at))
            function.parameters.push_back(parameter.empty() ? "" : parameter.back());
        functions.emplace(words[at - 1], function);
        at = end;
    }
    return functions;
}

bool is_member(Words statement, std::size_t at) {
    return at > 0 && is_one_of(statement[at - 1], {".", "->"});
}

/// `*p = 0` sets no variable, and `char *p = 0` does.
bool is_dereferenced(Words statement, std::size_t at) {
    return at > 0 && statement[at - 1] == "*" &&
           (at == 1 || is_one_of(statement[at - 2], {")", ";", "{", "else"}));
}

/// The first token that is on `line` or after it.
auto first_from(const std::vector<Token>& code, int line) {
    return ranges::lower_bound(code, static_cast<std::size_t>(line), {}, &Token::line);
}

} // namespace

const Statements::Parsed& Statements::parsed(const std::string& file) {
    const auto [known, is_new] = files_.try_emplace(file);
    Parsed& result = known->second;
    if (!is_new)
        return result;
    const std::vector<Token> tokens = tokenize(join(text_.lines(file), "\n"));
    for (const Tokens line : token_lines(tokens))
        if (line[0].text == "#")
            add_macro(result.macros, line);
        else
            append(result.code, line);
    result.functions = find_functions(result.code);
    return result;
}

const Strings& Statements::at(const SourceLocation& place) {
    const auto [known, is_new] = statements_.try_emplace({place.line, place.file});
    if (!is_new)
        return known->second;
    constexpr std::ptrdiff_t longest = 200;
    const std::vector<Token>& code = parsed(place.file).code;
    const auto start = first_from(code, place.line);
    auto first = start;
    auto end = ranges::upper_bound(code, static_cast<std::size_t>(place.line), {}, &Token::line);
    const auto ends_statement = [](const Token& token) {
        return is_one_of(token.text, {";", "{", "}", ")", "else", ":", "do"});
    };
    if (first == end)
        return known->second;
    while (first != code.begin() && start - first < longest &&
           !(first->starts_line && ends_statement(first[-1])))
        --first;
    while (end != code.end() && end - start < longest && !(end->starts_line && ends_statement(end[-1])))
        ++end;
    return known->second = texts_of({first, end});
}

Strings Statements::before(const SourceLocation& place) {
    const std::vector<Token>& code = parsed(place.file).code;
    const auto start = first_from(code, place.line);
    return start != code.begin() && start[-1].text == ";" ? at({place.file, static_cast<int>(start[-1].line)})
                                                          : Strings();
}

Statements::Control Statements::control(const SourceLocation& branch, int line) {
    const auto [known, is_new] = controls_.try_emplace({branch.line, line, branch.file}, Control::none);
    Control& result = known->second;
    if (!is_new)
        return result;
    const std::vector<Token>& code = parsed(branch.file).code;
    int depth = 0;
    for (auto token = first_from(code, branch.line); token != code.end(); ++token) {
        if (token->line >= static_cast<std::size_t>(line))
            return result = Control::encloses;
        if (is_one_of(token->text, {"return", "break", "continue", "goto"}))
            result = Control::may_skip;
        depth += is_one_of(token->text, {"(", "{"}) ? 1 : is_one_of(token->text, {")", "}"}) ? -1 : 0;
        depth = std::max(depth, 0); // As in `} else if`.
        if (depth == 0 && is_one_of(token->text, {";", "}"}) &&
            (token + 1 == code.end() || token[1].text != "else"))
            break;
    }
    return result;
}

int Statements::loop_around(const SourceLocation& place) {
    const FunctionDefinition* whole = function(place);
    int loop = 0;
    for (const Token& token : parsed(place.file).code)
        if (const auto line = static_cast<int>(token.line);
            whole != nullptr && line >= whole->first_line && line <= place.line &&
            is_one_of(token.text, {"for", "while", "do"}) &&
            control({place.file, line}, place.line) == Control::encloses)
            loop = line;
    return loop;
}

const FunctionDefinition* Statements::function(const SourceLocation& place) {
    const auto [first, end] = parsed(place.file).functions.equal_range(place.function);
    for (auto each = first; each != end; ++each)
        if (place.line <= each->second.last_line)
            return &each->second;
    return nullptr;
}

Assigns assigns(const Strings& statement, const std::string& variable) {
    for (std::size_t at = 0; at + 1 < statement.size(); ++at) {
        if (statement[at] != variable || is_member(statement, at) || is_dereferenced(statement, at))
            continue;
        if (statement[at + 1] == "=")
            return is_one_of(variable, names_read(statement)) ? Assigns::partly : Assigns::wholly;
        if (is_one_of(statement[at + 1], {"+=", "-=", "*=", "/=", "|=", "&=", "++", "--"}) ||
            (at > 0 && is_one_of(statement[at - 1], {"++", "--"})))
            return Assigns::partly;
    }
    return Assigns::no;
}

Strings names_read(Words statement) {
    Strings names;
    for (std::size_t at = 0; at < statement.size(); ++at) {
        const bool is_set =
            at + 1 < statement.size() && statement[at + 1] == "=" && !is_dereferenced(statement, at);
        if (is_identifier(statement[at]) && !is_member(statement, at) && !is_set &&
            !is_one_of(statement[at], names))
            names.push_back(statement[at]);
    }
    return names;
}

std::vector<Words> arguments_of(const Strings& statement, const std::string& function) {
    for (std::size_t at = 0; at + 1 < statement.size(); ++at)
        if (statement[at] == function && statement[at + 1] == "(")
            return arguments_at(statement, at + 1);
    return {};
}

bool has_any(Words statement, const Strings& tokens) {
    return ranges::find_first_of(statement, tokens) != statement.end();
}

} // namespace mdriver
