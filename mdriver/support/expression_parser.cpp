#include "mdriver/support/expression.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <cstdlib>

namespace mdriver {
namespace {

/// Higher binds tighter; 0 for a token that is no operator between two operands.
int precedence(std::string_view token) {
    static const std::vector<Strings> levels{
        {"||"},       {"&&"},     {"|"},          {"^"}, {"&"}, {"==", "!="}, {"<", ">", "<=", ">="},
        {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}};
    for (std::size_t level = 0; level < levels.size(); ++level)
        if (is_one_of(token, levels[level]))
            return static_cast<int>(level) + 1;
    return 0;
}

class ExpressionParser {
public:
    /// Without `c` it reads a formula.
    ExpressionParser(Words tokens, const CTypes* c) : tokens_(tokens), c_(c) {}

    Expression parse() {
        constexpr std::size_t longest = 1000; // It also bounds the depth.
        if (tokens_.size() > longest)
            throw ExpressionError(formatted("it has more than the limit of {} parts", longest));
        Typed result = conditional();
        if (at_ != tokens_.size())
            unexpected(tokens_[at_]);
        return std::move(result.expression);
    }

private:
    struct Typed {
        Expression expression;
        bool whole = false;
    };

    template <class... Operands>
    static Typed apply(const std::string& name, bool whole, Operands... operands) {
        Expression call = Expression::call(name, {});
        (call.operands.push_back(std::move(operands.expression)), ...);
        return {std::move(call), whole};
    }

    Typed conditional() {
        Typed condition = binary(1);
        if (!skip("?"))
            return condition;
        Typed yes = conditional();
        expect(":");
        Typed no = conditional();
        const bool whole = yes.whole && no.whole;
        return apply("?", whole, std::move(condition), std::move(yes), std::move(no));
    }

    Typed binary(int weakest) {
        Typed left = unary();
        while (precedence(peek()) >= weakest) {
            const std::string& symbol = take();
            if (symbol == "^" && c_ == nullptr)
                throw ExpressionError("write a power as pow(x, y)");
            Typed right = binary(precedence(symbol) + 1);
            const bool whole = (left.whole && right.whole) || !contains("+-*/", symbol);
            left = apply(symbol == "^" ? "xor" : symbol, whole, std::move(left), std::move(right));
            if (symbol == "/" && whole && c_ != nullptr)
                left = apply("trunc", true, std::move(left));
        }
        return left;
    }

    Typed unary() {
        const std::string& token = take();
        if (token == "+")
            return unary();
        if (token == "-" || token == "!") {
            Typed operand = unary();
            const bool whole = operand.whole || token == "!";
            return apply(token, whole, std::move(operand));
        }
        if (c_ != nullptr && token == "~")
            return apply("-", true, Typed{Expression::number(-1)}, unary());
        if (c_ != nullptr && (token == "&" || token == "*"))
            return apply(token, false, unary());
        if (c_ != nullptr && token == "sizeof") {
            expect("(");
            return {Expression::number(size_of(type_name())), true};
        }
        if (token == "(")
            return c_ != nullptr && is_type_word(peek()) ? cast() : bracketed();
        if (is_identifier(token) || (c_ != nullptr && token[0] == '"'))
            return name_or_call(token);
        return literal(token);
    }

    Typed bracketed() {
        Typed inner = conditional();
        expect(")");
        return inner;
    }

    Strings type_name() {
        Strings type;
        while (!skip(")"))
            type.push_back(take());
        return type;
    }

    Typed cast() {
        const Strings type = type_name();
        Typed operand = unary();
        const bool whole = !is_one_of("double", type) && !is_one_of("float", type);
        return whole && !operand.whole ? apply("trunc", true, std::move(operand))
                                       : Typed{std::move(operand.expression), whole};
    }

    [[nodiscard]] double size_of(const Strings& type) const {
        const auto has = [&](const Strings& any) {
            return ranges::any_of(any, [&](const auto& word) { return is_one_of(word, type); });
        };
        const bool wide = c_->pointer_bytes == 8;
        if (has({"*", "size_t", "ssize_t", "intptr_t", "uintptr_t", "ptrdiff_t"}))
            return c_->pointer_bytes;
        if (has({"double"}))
            return !has({"long"}) ? 8 : wide ? 16 : 12;
        if (ranges::count(type, "long") == 2 || has({"int64_t", "uint64_t"}))
            return 8;
        if (has({"long"}))
            return c_->pointer_bytes;
        if (has({"char", "bool", "_Bool", "int8_t", "uint8_t"}))
            return 1;
        if (has({"short", "int16_t", "uint16_t"}))
            return 2;
        if (has({"int", "unsigned", "signed", "float", "int32_t", "uint32_t"}))
            return 4;
        throw ExpressionError(formatted("the size of {} is not known", quote(join(type, " "))));
    }

    Typed name_or_call(std::string name) {
        if (skip("(")) {
            Expression call = Expression::call(std::move(name), {});
            for (bool more = peek() != ")"; more; more = skip(","))
                call.operands.push_back(conditional().expression);
            expect(")");
            return {std::move(call)};
        }
        while (c_ != nullptr && is_one_of(peek(), {"[", ".", "->"})) {
            if (take() == "[")
                at_ = std::min(closing_bracket(tokens_, at_ - 1) + 1, tokens_.size());
            else
                name += "." + take();
        }
        const bool whole = c_ != nullptr && c_->is_whole(name);
        return {Expression::named(std::move(name)), whole};
    }

    [[nodiscard]] Typed literal(const std::string& token) const {
        const bool hex = token.starts_with("0x") || token.starts_with("0X");
        const bool whole = c_ != nullptr && (hex || token.find_first_of(".eE") == not_found);
        char* end = nullptr;
        const double value = whole ? static_cast<double>(std::strtoull(token.c_str(), &end, 0))
                                   : std::strtod(token.c_str(), &end);
        if (end == token.c_str() ||
            std::string_view(end).find_first_not_of(c_ != nullptr ? "uUlLfF" : "") != not_found)
            unexpected(token);
        return {Expression::number(value), whole};
    }

    [[noreturn]] static void unexpected(const std::string& token) {
        throw ExpressionError(formatted("{} is unexpected", quote(token)));
    }

    [[nodiscard]] std::string_view peek() const {
        return at_ < tokens_.size() ? tokens_[at_] : std::string_view();
    }

    const std::string& take() {
        if (at_ == tokens_.size())
            throw ExpressionError("it ends too soon");
        return tokens_[at_++];
    }

    bool skip(std::string_view token) { return peek() == token && ++at_ != 0; }

    void expect(std::string_view token) {
        if (!skip(token))
            throw ExpressionError(formatted("a '{}' is missing", token));
    }

    Words tokens_;
    const CTypes* c_;
    std::size_t at_ = 0;
};

/// In brackets, unless it binds at least as tightly as `weakest`.
std::string format_operand(const Expression& operand, int weakest) {
    const bool is_operator = operand.form == Expression::Form::call && !is_identifier(operand.name);
    const bool is_loose = is_operator ? operand.operands.size() == 1 || precedence(operand.name) < weakest
                                      : operand.is_number() && operand.value < 0;
    return is_loose ? "(" + format_expression(operand) + ")" : format_expression(operand);
}

} // namespace

Expression parse_formula(std::string_view text) {
    return ExpressionParser(texts_of(tokenize(text)), nullptr).parse();
}

Expression parse_c(Words tokens, const CTypes& types) {
    return ExpressionParser(tokens, &types).parse();
}

bool is_type_word(std::string_view word) {
    static const Strings types{"char",  "short", "int",  "long",  "unsigned", "signed",   "double",
                               "float", "void",  "bool", "_Bool", "const",    "volatile", "static"};
    return word.ends_with("_t") || is_one_of(word, types);
}

std::string format_expression(const Expression& expression) {
    constexpr int tightest = 100;
    const auto& [form, value, name, operands] = expression;
    if (form != Expression::Form::call)
        return form == Expression::Form::name ? name : formatted("{}", value);
    if (is_identifier(name)) {
        Strings parts;
        for (const Expression& operand : operands)
            parts.push_back(format_expression(operand));
        return name + "(" + join(parts, ", ") + ")";
    }
    if (operands.size() == 1)
        return name + format_operand(operands[0], tightest);
    if (name == "?")
        return formatted("{} ? {} : {}", format_operand(operands[0], 1), format_operand(operands[1], 1),
                         format_expression(operands[2]));
    return formatted("{} {} {}", format_operand(operands[0], precedence(name)), name,
                     format_operand(operands[1], precedence(name) + 1));
}

} // namespace mdriver
