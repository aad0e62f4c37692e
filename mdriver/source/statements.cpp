#include "mdriver/source/statements.hpp"

namespace mdriver {
namespace {

void add_macro(MacroTable& macros, Tokens directive) {
    if (directive.size() < 3 || directive[1].text != "define")
        return;
    MacroDefinition macro{directive[0].line};
    const Strings words = texts_of(directive.subspan(3));
    std::size_t body = 0;
    if (!words.empty() && words[0] == "(" && !directive[3].after_blank) {
        body = std::min(closing_bracket(words, 0) + 1, words.size());
        std::copy_if(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(body),
                     std::back_inserter(macro.parameters), is_identifier);
    }
    macro.body.assign(words.begin() + static_cast<std::ptrdiff_t>(body), words.end());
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
        FunctionDefinition function{
            {}, static_cast<int>(code[close + 1].line), static_cast<int>(code[end].line)};
        for (const Words parameter :
             split_outside_brackets(Words(words).subspan(at + 1, close - at - 1), ","))
            function.parameters.push_back(parameter.empty() ? "" : parameter.back());
        for (std::size_t inside = close; inside < end; ++inside)
            function.statements += words[inside] == ";" ? 1 : 0;
        function.has_branch = is_branch({words.begin() + static_cast<std::ptrdiff_t>(close),
                                         words.begin() + static_cast<std::ptrdiff_t>(end)});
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

} // namespace

const Statements::Parsed& Statements::parsed(const std::string& file) {
    const auto [known, is_new] = files_.try_emplace(file);
    Parsed& result = known->second;
    if (!is_new)
        return result;
    const std::vector<Token> tokens = tokenize(join(text_.lines(file), "\n"));
    for (auto first = tokens.begin(); first != tokens.end();) {
        const auto end =
            std::find_if(first + 1, tokens.end(), [](const Token& token) { return token.starts_line; });
        if (first->text == "#")
            add_macro(result.macros, {first, end});
        else
            result.code.insert(result.code.end(), first, end);
        first = end;
    }
    result.functions = find_functions(result.code);
    return result;
}

const Strings& Statements::at(const SourceLocation& place) {
    const auto [known, is_new] = statements_.try_emplace({place.line, place.file});
    if (is_new)
        known->second = find_statement(place);
    return known->second;
}

Strings Statements::find_statement(const SourceLocation& place) {
    constexpr std::ptrdiff_t longest = 200;
    const std::vector<Token>& code = parsed(place.file).code;
    const auto line = static_cast<std::size_t>(place.line);
    const auto start = ranges::partition_point(code, [&](const Token& token) { return token.line < line; });
    auto first = start;
    auto end =
        std::partition_point(start, code.end(), [&](const Token& token) { return token.line == line; });
    const auto ends_statement = [](const Token& token) {
        return is_one_of(token.text, {";", "{", "}", ")", "else", ":", "do"});
    };
    if (first == end)
        return {};
    while (first != code.begin() && start - first < longest &&
           !(first->starts_line && ends_statement(first[-1])))
        --first;
    while (end != code.end() && end - start < longest && !(end->starts_line && ends_statement(end[-1])))
        ++end;
    return texts_of({first, end});
}

Strings Statements::before(const SourceLocation& place) {
    const std::vector<Token>& code = parsed(place.file).code;
    const auto start = ranges::partition_point(
        code, [&](const Token& token) { return token.line < static_cast<std::size_t>(place.line); });
    return start != code.begin() && start[-1].text == ";" ? at({place.file, static_cast<int>(start[-1].line)})
                                                          : Strings();
}

Statements::Control Statements::control(const SourceLocation& branch, int line) {
    const auto [known, is_new] = controls_.try_emplace({branch.line, line, branch.file});
    if (is_new)
        known->second = find_control(branch, line);
    return known->second;
}

Statements::Control Statements::find_control(const SourceLocation& branch, int line) {
    const std::vector<Token>& code = parsed(branch.file).code;
    auto token = ranges::partition_point(
        code, [&](const Token& each) { return each.line < static_cast<std::size_t>(branch.line); });
    bool jumps = false;
    for (int depth = 0; token != code.end(); ++token) {
        if (token->line >= static_cast<std::size_t>(line))
            return Control::encloses;
        jumps |= is_one_of(token->text, {"return", "break", "continue", "goto"});
        depth += is_one_of(token->text, {"(", "{"}) ? 1 : is_one_of(token->text, {")", "}"}) ? -1 : 0;
        depth = std::max(depth, 0); // As in `} else if`.
        if (depth == 0 && is_one_of(token->text, {";", "}"}) &&
            (token + 1 == code.end() || token[1].text != "else"))
            break;
    }
    return jumps ? Control::may_skip : Control::none;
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
            return split_outside_brackets(
                Words(statement).subspan(at + 2, closing_bracket(statement, at + 1) - at - 2), ",");
    return {};
}

bool is_branch(const Strings& statement) {
    return is_one_of("if", statement) || is_one_of("while", statement) || is_one_of("for", statement) ||
           is_one_of("switch", statement);
}

} // namespace mdriver
