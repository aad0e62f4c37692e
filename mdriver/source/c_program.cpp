#include "mdriver/source/c_program.hpp"

#include "mdriver/source/c_source.hpp"

#include <algorithm>
#include <utility>

namespace mdriver {
namespace {

Words after(Words tokens, std::size_t count) {
    return tokens.subspan(std::min(count, tokens.size()));
}

std::vector<Statement> take_statements(Words body, int depth);

/// Takes one statement off `rest`, which must not be empty.
Statement take_statement(Words& rest, int depth) {
    constexpr int deepest = 100;
    using Form = Statement::Form;
    const Words start = rest;
    const std::string first = depth < deepest ? rest[0] : "";
    Statement statement;
    const auto take_inner = [&] {
        statement.body.push_back(rest.empty() ? Statement() : take_statement(rest, depth + 1));
    };
    if (first == "{") {
        statement = {.form = Form::block, .body = take_statements(inside(rest, 0), depth + 1)};
        rest = after(rest, closing_bracket(rest, 0) + 1);
    } else if (is_one_of(first, {"if", "for", "while", "switch"})) {
        statement = {.form = first == "if" ? Form::branch : Form::loop, .head = inside(rest, 1)};
        rest = after(rest, statement.head.size() + 3);
        take_inner();
        if (first == "if" && !rest.empty() && rest[0] == "else") {
            rest = after(rest, 1);
            take_inner();
        }
    } else if (first == "do") { // Its `while (...);` follows as a loop with an empty body.
        statement.form = Form::loop;
        rest = after(rest, 1);
        take_inner();
    } else {
        std::size_t end = 0;
        while (end < rest.size() && rest[end] != ";")
            end = is_one_of(rest[end], {"(", "{"}) ? std::min(closing_bracket(rest, end) + 1, rest.size())
                                                   : end + 1;
        statement.head = rest.first(end);
        rest = after(rest, end + 1);
    }
    statement.all = start.first(start.size() - rest.size());
    return statement;
}

std::vector<Statement> take_statements(Words body, int depth) {
    std::vector<Statement> statements;
    while (!body.empty())
        statements.push_back(take_statement(body, depth));
    return statements;
}

} // namespace

CProgram::CProgram(Words code) : code_(code) {
    std::size_t start = 0;
    std::size_t open = 0; // Of the last round brackets.
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at] == "(") {
            open = std::exchange(at, closing_bracket(code, at));
        } else if (code[at] == "{") {
            const std::size_t brace = std::exchange(at, closing_bracket(code, at));
            if (at == code.size() || open <= start || code[brace - 1] != ")")
                continue;
            functions_[code[open - 1]] = {code.subspan(start, at + 1 - start), inside(code, open),
                                          inside(code, brace)};
            start = at + 1;
        } else if (code[at] == ";") {
            declarations_.push_back(code.subspan(start, at - start));
            start = at + 1;
        }
    }
}

Words CProgram::body_of(const std::string& name) const {
    return functions_.contains(name) ? functions_.at(name).body : Words();
}

std::vector<Statement> parse_statements(Words body) {
    return take_statements(body, 0);
}

std::optional<Words> find_phrase(Words code, std::string_view phrase) {
    const Strings wanted = words(phrase);
    const auto found = std::search(code.begin(), code.end(), wanted.begin(), wanted.end(),
                                   [](const std::string& token, const std::string& part) {
                                       if (part.size() == 1 && part[0] == '#')
                                           return (token[0] >= '0' && token[0] <= '9') ||
                                                  (token[0] == '.' && token.size() > 1);
                                       return token == part || (part.size() == 1 && part[0] == '?');
                                   });
    return found == code.end() ? std::nullopt : std::optional(Words(found, wanted.size()));
}

} // namespace mdriver
