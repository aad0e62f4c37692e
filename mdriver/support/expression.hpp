#pragma once

// Arithmetic as data: a course's formulas, and the constants and scoring code of its C files.

#include "mdriver/support/tokens.hpp"

#include <functional>
#include <optional>
#include <stdexcept>

namespace mdriver {

/// A number, a name, or an operator or function with its operands. All values are real numbers.
struct Expression {
    enum class Form : std::uint8_t { number, name, call };

    Form form = Form::number;
    double value = 0;
    std::string name; ///< For a call such as "+", "?" or "min".
    std::vector<Expression> operands;

    static Expression number(double value) { return {.value = value}; }
    static Expression named(std::string name) { return {.form = Form::name, .name = std::move(name)}; }
    static Expression call(std::string name, std::vector<Expression> operands) {
        return {.form = Form::call, .name = std::move(name), .operands = std::move(operands)};
    }

    [[nodiscard]] bool is_number() const { return form == Form::number; }
    [[nodiscard]] bool is(double constant) const { return is_number() && value == constant; }

    /// Calls `use` for it and everything in it.
    void visit(const std::function<void(const Expression&)>& use) const;
};

class ExpressionError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Throws ExpressionError.
Expression parse_formula(std::string_view text);

/// What C's rules need to know.
struct CTypes {
    int pointer_bytes = 8;
    std::function<bool(const std::string&)> is_whole = [](const std::string&) { return false; };
};

/// Casts and the division of whole numbers become calls of `trunc`. `a[i].b` and `a->b` become the name
/// `a.b`. Throws ExpressionError.
Expression parse_c(Words tokens, const CTypes& types);

/// Whether C's type names include the word.
bool is_type_word(std::string_view word);

/// Text that `parse_formula` reads back.
std::string format_expression(const Expression& expression);

/// Whether `evaluate` knows the operator or function, with that many operands.
bool is_arithmetic(const Expression& call);

/// The functions that `evaluate` knows.
Strings function_names();

/// `resolve` gives the value of each name, and of each call that is not arithmetic.
double evaluate(const Expression& expression, const std::function<double(const Expression&)>& resolve);

/// The value of a C constant expression whose macros are already expanded, or nothing if it is not one.
std::optional<double> evaluate_c_constant(Words tokens, int pointer_bytes = 8);

} // namespace mdriver
