#include "mdriver/support/expression.hpp"

#include <cmath>

namespace mdriver {
namespace {

using Operands = const double*;

struct Operation {
    std::string_view name;
    std::size_t operands;
    double (*apply)(Operands);
};

double truth(bool holds) {
    return holds ? 1 : 0;
}

std::int64_t bits_of(double value) {
    return std::abs(value) < 0x1p63 ? static_cast<std::int64_t>(value) : 0;
}

double ramp(Operands x) {
    return x[0] >= x[2] ? 1 : x[0] <= x[1] ? 0 : (x[0] - x[1]) / (x[2] - x[1]);
}

constexpr Operation operations[]{
    {"+", 2, [](Operands x) { return x[0] + x[1]; }},
    {"-", 2, [](Operands x) { return x[0] - x[1]; }},
    {"*", 2, [](Operands x) { return x[0] * x[1]; }},
    {"/", 2, [](Operands x) { return x[0] / x[1]; }},
    {"%", 2, [](Operands x) { return std::fmod(x[0], x[1]); }},
    {"-", 1, [](Operands x) { return 0 - x[0]; }},
    {"!", 1, [](Operands x) { return truth(x[0] == 0); }},
    {"?", 3, [](Operands x) { return x[0] != 0 ? x[1] : x[2]; }},
    {"&&", 2, [](Operands x) { return truth(x[0] != 0 && x[1] != 0); }},
    {"||", 2, [](Operands x) { return truth(x[0] != 0 || x[1] != 0); }},
    {"==", 2, [](Operands x) { return truth(x[0] == x[1]); }},
    {"!=", 2, [](Operands x) { return truth(x[0] != x[1]); }},
    {"<", 2, [](Operands x) { return truth(x[0] < x[1]); }},
    {">", 2, [](Operands x) { return truth(x[0] > x[1]); }},
    {"<=", 2, [](Operands x) { return truth(x[0] <= x[1]); }},
    {">=", 2, [](Operands x) { return truth(x[0] >= x[1]); }},
    {"<<", 2, [](Operands x) { return x[0] * std::exp2(x[1]); }},
    {">>", 2, [](Operands x) { return std::floor(x[0] * std::exp2(-x[1])); }},
    {"&", 2, [](Operands x) { return static_cast<double>(bits_of(x[0]) & bits_of(x[1])); }},
    {"|", 2, [](Operands x) { return static_cast<double>(bits_of(x[0]) | bits_of(x[1])); }},
    {"xor", 2, [](Operands x) { return static_cast<double>(bits_of(x[0]) ^ bits_of(x[1])); }},
    {"min", 2, [](Operands x) { return std::fmin(x[0], x[1]); }},
    {"max", 2, [](Operands x) { return std::fmax(x[0], x[1]); }},
    {"ramp", 3, ramp},
    {"floor", 1, [](Operands x) { return std::floor(x[0]); }},
    {"ceil", 1, [](Operands x) { return std::ceil(x[0]); }},
    {"round", 1, [](Operands x) { return std::round(x[0]); }},
    {"trunc", 1, [](Operands x) { return std::trunc(x[0]); }},
    {"abs", 1, [](Operands x) { return std::abs(x[0]); }},
    {"sqrt", 1, [](Operands x) { return std::sqrt(x[0]); }},
    {"pow", 2, [](Operands x) { return std::pow(x[0], x[1]); }},
    {"exp", 1, [](Operands x) { return std::exp(x[0]); }},
    {"log", 1, [](Operands x) { return std::log(x[0]); }},
    {"log2", 1, [](Operands x) { return std::log2(x[0]); }},
    {"log10", 1, [](Operands x) { return std::log10(x[0]); }},
};

const Operation* operation_for(const Expression& call) {
    for (const Operation& operation : operations)
        if (call.form == Expression::Form::call && operation.name == call.name &&
            operation.operands == call.operands.size())
            return &operation;
    return nullptr;
}

} // namespace

void Expression::visit(const std::function<void(const Expression&)>& use) const {
    use(*this);
    for (const Expression& operand : operands)
        operand.visit(use);
}

bool is_arithmetic(const Expression& call) {
    return operation_for(call) != nullptr;
}

Strings function_names() {
    Strings names;
    for (const Operation& operation : operations)
        if (is_identifier(operation.name))
            names.emplace_back(operation.name);
    return names;
}

double evaluate(const Expression& expression, const std::function<double(const Expression&)>& resolve) {
    if (expression.is_number())
        return expression.value;
    const Operation* operation = operation_for(expression);
    if (operation == nullptr)
        return resolve(expression);
    double values[3]{};
    for (std::size_t at = 0; at < expression.operands.size(); ++at)
        values[at] = evaluate(expression.operands[at], resolve);
    return operation->apply(values);
}

std::optional<double> evaluate_c_constant(Words tokens, int pointer_bytes) try {
    const double value = evaluate(parse_c(tokens, {pointer_bytes}),
                                  [](const Expression& name) -> double { throw ExpressionError(name.name); });
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
} catch (const ExpressionError&) {
    return std::nullopt;
}

} // namespace mdriver
