#include "mdriver/analysis/blame/macro_faults.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

constexpr int no_operator = 100;

/// Higher binds tighter.
int binding_of(const std::string& token) {
    const std::vector<Strings> levels{{"?"},        {"||"},     {"&&"},         {"|"},
                                      {"^"},        {"&"},      {"==", "!="},   {"<", ">", "<=", ">="},
                                      {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}};
    for (std::size_t level = 0; level < levels.size(); ++level)
        if (is_one_of(token, levels[level]))
            return static_cast<int>(level);
    return no_operator;
}

bool follows_operand(Words tokens, std::size_t at) {
    if (at == 0)
        return false;
    const std::string& before = tokens[at - 1];
    const bool ends_cast =
        before == ")" && at > 1 && (tokens[at - 2] == "*" || tokens[at - 2].ends_with("_t"));
    return !ends_cast && before != "return" &&
           (before == ")" || before == "]" || std::isalnum(static_cast<unsigned char>(before.back())) != 0);
}

int loosest_binding(Words expression) {
    int loosest = no_operator;
    for (std::size_t at = 0; at < expression.size(); ++at) {
        if (expression[at] == "(" || expression[at] == "[")
            at = closing_bracket(expression, at);
        else if (follows_operand(expression, at))
            loosest = std::min(loosest, binding_of(expression[at]));
    }
    return loosest;
}

/// The operator beside tokens `first` to `last` that would take a part of `expression`, if that stood there.
std::string operator_that_splits(Words tokens, std::size_t first, std::size_t last, Words expression) {
    const int loosest = loosest_binding(expression);
    if (loosest == no_operator)
        return "";
    if (first > 0 && follows_operand(tokens, first - 1) && binding_of(tokens[first - 1]) != no_operator) {
        const std::string& left = tokens[first - 1];
        if (binding_of(left) > loosest || (binding_of(left) == loosest && is_one_of(left, {"-", "/", "%"})))
            return left;
    }
    if (first > 0 && is_one_of(tokens[first - 1], {"~", "!"}))
        return tokens[first - 1];
    const int right = last + 1 < tokens.size() ? binding_of(tokens[last + 1]) : no_operator;
    return right != no_operator && right > loosest ? tokens[last + 1] : "";
}

std::string find_missing_parentheses(Words tokens, const MacroTable& macros) {
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        const auto found = macros.find(tokens[at]);
        if (found == macros.end())
            continue;
        const auto& [name, macro] = *found;
        const bool is_call = !macro.parameters.empty() && at + 1 < tokens.size() && tokens[at + 1] == "(";
        const std::size_t last = is_call ? closing_bracket(tokens, at + 1) : at;
        if (const std::string sign = operator_that_splits(tokens, at, last, macro.body); !sign.empty())
            return formatted("uses {} (line {}) beside `{}`. That macro has no parentheses, so `{}` takes "
                             "only a part of it",
                             name, macro.line, sign, sign);
        const auto arguments = is_call ? arguments_at(tokens, at + 1) : std::vector<Words>();
        for (std::size_t number = 0; number < std::min(arguments.size(), macro.parameters.size()); ++number)
            for (std::size_t use = 0; use < macro.body.size(); ++use)
                if (macro.body[use] == macro.parameters[number] &&
                    !operator_that_splits(macro.body, use, use, arguments[number]).empty())
                    return formatted(
                        "passes an expression to {} (line {}). That macro has no parentheses around `{}`",
                        name, macro.line, macro.parameters[number]);
    }
    return "";
}

/// As in `(unsigned *)(p) - WSIZE`.
std::string find_scaled_bytes(Words tokens) {
    for (std::size_t at = 2; at + 3 < tokens.size(); ++at) {
        const bool is_wide_cast = tokens[at] == ")" && tokens[at - 1] == "*" &&
                                  !is_one_of(tokens[at - 2], {"char", "void", "uint8_t", "byte"});
        const std::size_t sign = tokens[at + 1] == "(" ? closing_bracket(tokens, at + 1) + 1 : at + 2;
        if (is_wide_cast && sign + 1 < tokens.size() && is_one_of(tokens[sign], {"+", "-"}) &&
            is_one_of(lowercase(tokens[sign + 1]), {"wsize", "dsize"}))
            return formatted("{} {} {} a pointer to {}, and so counts in words and not in bytes",
                             tokens[sign] == "+" ? "adds" : "subtracts", tokens[sign + 1],
                             tokens[sign] == "+" ? "to" : "from",
                             tokens[at - 2] == "*" ? "pointers" : "`" + tokens[at - 2] + "`");
    }
    return "";
}

} // namespace

Strings macros_behind(Words tokens, const MacroTable& macros) {
    Strings found;
    const auto add_from = [&](Words words) {
        for (const std::string& word : words)
            if (macros.contains(word) && !is_one_of(word, found))
                found.push_back(word);
    };
    add_from(tokens);
    for (std::size_t next = 0; next < found.size() && next < 100; ++next)
        add_from(macros.at(found[next]).body);
    return found;
}

std::string find_macro_fault(Words statement, const MacroTable& macros) {
    for (const std::string& fault :
         {find_missing_parentheses(statement, macros), find_scaled_bytes(statement)})
        if (!fault.empty())
            return fault;
    for (const std::string& name : macros_behind(statement, macros)) {
        const MacroDefinition& macro = macros.at(name);
        const std::string inner =
            find_missing_parentheses(macro.body, macros) + find_scaled_bytes(macro.body);
        if (!inner.empty())
            return formatted("uses {} (line {}), and that {}", name, macro.line, inner);
    }
    return "";
}

} // namespace mdriver
