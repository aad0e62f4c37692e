#include "mdriver/lab/c_expression.hpp"

#include <cmath>
#include <cstdlib>

namespace mdriver {
namespace {

struct Number {
    double value = 0;
    bool whole = true;
};

struct NotConstant {};

Number truth(bool holds) {
    return {holds ? 1.0 : 0.0};
}

/// Higher binds tighter; 0 for a token that is no operator.
int precedence(std::string_view token) {
    static const std::vector<Strings> levels{{"||"},       {"&&"},     {"==", "!="}, {"<", ">", "<=", ">="},
                                             {"<<", ">>"}, {"+", "-"}, {"*", "/"}};
    for (std::size_t level = 0; level < levels.size(); ++level)
        if (is_one_of(token, levels[level]))
            return static_cast<int>(level) + 1;
    return 0;
}

Number combine(std::string_view symbol, Number left, Number right) {
    const double a = left.value;
    const double b = right.value;
    const bool whole = left.whole && right.whole;
    if (symbol == "||" || symbol == "&&")
        return truth(symbol == "||" ? a != 0 || b != 0 : a != 0 && b != 0);
    if (symbol == "<<" || symbol == ">>")
        return {std::floor(a * std::exp2(symbol == "<<" ? b : -b))};
    if (symbol == "+" || symbol == "-")
        return {symbol == "+" ? a + b : a - b, whole};
    if (symbol == "*")
        return {a * b, whole};
    if (symbol == "/")
        return {whole ? std::trunc(a / b) : a / b, whole};
    if (symbol == "!=")
        return truth(a != b);
    return truth(a == b ? symbol.ends_with('=') : symbol.starts_with(a < b ? '<' : '>'));
}

Number parse_literal(const std::string& token) {
    const bool hex = token.starts_with("0x") || token.starts_with("0X");
    const bool whole = hex || token.find_first_of(".eE") == std::string::npos;
    char* end = nullptr;
    const double value =
        whole ? static_cast<double>(std::strtoull(token.c_str(), &end, 0)) : std::strtod(token.c_str(), &end);
    if (end == token.c_str() || std::string_view(end).find_first_not_of("uUlLfF") != std::string_view::npos)
        throw NotConstant{};
    return {value, whole};
}

class Parser {
public:
    explicit Parser(const Strings& tokens) : tokens_(tokens) {}

    Number parse() {
        const Number result = expression(1);
        if (at_ != tokens_.size())
            throw NotConstant{};
        return result;
    }

private:
    Number expression(int weakest) {
        Number left = operand();
        while (precedence(peek()) >= weakest) {
            const std::string& symbol = take();
            left = combine(symbol, left, expression(precedence(symbol) + 1));
        }
        return left;
    }

    Number operand() {
        const std::string& token = take();
        if (token == "!")
            return truth(operand().value == 0);
        if (token == "-" || token == "+")
            return combine(token, {}, operand());
        if (token != "(")
            return parse_literal(token);
        if (is_type(peek()))
            return cast();
        const Number inner = expression(1);
        if (take() != ")")
            throw NotConstant{};
        return inner;
    }

    Number cast() {
        bool whole = true;
        while (peek() != ")")
            whole &= !is_one_of(take(), {"double", "float"});
        take();
        const double value = operand().value;
        return {whole ? std::trunc(value) : value, whole};
    }

    static bool is_type(std::string_view word) {
        return word.ends_with("_t") ||
               is_one_of(word, {"int", "long", "unsigned", "signed", "double", "float"});
    }

    [[nodiscard]] std::string_view peek() const {
        return at_ < tokens_.size() ? tokens_[at_] : std::string_view();
    }

    const std::string& take() {
        if (at_ == tokens_.size())
            throw NotConstant{};
        return tokens_[at_++];
    }

    const Strings& tokens_;
    std::size_t at_ = 0;
};

} // namespace

std::optional<double> evaluate_c_expression(const Strings& tokens) {
    constexpr std::size_t longest = 500; // It also bounds the parser's depth.
    if (tokens.size() > longest)
        return std::nullopt;
    try {
        const double value = Parser(tokens).parse().value;
        return std::isfinite(value) ? std::optional(value) : std::nullopt;
    } catch (const NotConstant&) {
        return std::nullopt;
    }
}

} // namespace mdriver
