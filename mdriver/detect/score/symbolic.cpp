#include "mdriver/detect/score/symbolic.hpp"

#include <cmath>

namespace mdriver {

Symbolic combine(const std::string& name, const std::vector<Symbolic>& operands) {
    const auto is = [&](std::size_t at, bool truth) {
        return operands[at] && operands[at]->is_number() && (operands[at]->value != 0) == truth;
    };
    if (name == "?" && (is(0, true) || is(0, false)))
        return operands[is(0, true) ? 1 : 2];
    if ((name == "&&" || name == "||") && (is(0, name == "||") || is(1, name == "||")))
        return Expression::number(name == "||" ? 1 : 0);
    Expression call = Expression::call(name, {});
    std::size_t size = 0;
    bool is_constant = true;
    for (const Symbolic& operand : operands) {
        if (!operand)
            return std::nullopt;
        operand->visit([&](const Expression&) { ++size; });
        is_constant &= operand->is_number();
        call.operands.push_back(*operand);
    }
    constexpr std::size_t largest = 300; // What a course file can hold.
    if (size > largest)
        return std::nullopt;
    if (!is_constant || !is_arithmetic(call))
        return call;
    const double value = evaluate(call, {});
    return std::isfinite(value) ? Symbolic(Expression::number(value)) : std::nullopt;
}

Symbolic both(const Symbolic& left, const Symbolic& right) {
    return left && left->is(1) ? right : right && right->is(1) ? left : combine("&&", {left, right});
}

Symbolic substitute(const Expression& expression, const std::function<Symbolic(const Expression&)>& replace) {
    if (expression.is_number())
        return expression;
    if (!is_arithmetic(expression))
        return replace(expression);
    std::vector<Symbolic> operands;
    for (const Expression& operand : expression.operands)
        operands.push_back(substitute(operand, replace));
    return combine(expression.name, operands);
}

} // namespace mdriver
