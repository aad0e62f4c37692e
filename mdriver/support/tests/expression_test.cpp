#include "mdriver/support/expression.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/catch.hpp"

#include <cmath>

using namespace mdriver;

namespace {

std::optional<double> c_value(std::string_view text, int pointer_bytes = 8) {
    return evaluate_c_constant(texts_of(tokenize(text)), pointer_bytes);
}

double with_x_as_3(const Expression& expression) {
    return evaluate(expression, [](const Expression&) { return 3.0; });
}

Expression random_expression(Random& random, int depth) {
    const Strings binary{"+", "-", "*", "/", "<", "==", "&&", "||", "&", "min"};
    if (depth == 0)
        return random.percent(30) ? Expression::named("x")
                                  : Expression::number(static_cast<double>(random.below(9)) / 2 - 2);
    const std::size_t count = random.percent(70) ? 2 : random.between(1, 3);
    Expression call = Expression::call(count == 1 ? "-" : count == 3 ? "?" : binary[random.below(10)], {});
    while (call.operands.size() < count)
        call.operands.push_back(random_expression(random, static_cast<int>(random.below(depth))));
    return call;
}

} // namespace

TEST_CASE("C constants have the values that C gives them") {
    CHECK(c_value("7 / 2 + 7 / 2.0") == 6.5);
    CHECK(c_value("(int)2.9 * (20UL * (1 << 20))") == 40 << 20);
    CHECK(c_value("(100 + 15) & ~0xF | 17 % 4") == 113);
    CHECK(c_value("2 * sizeof(size_t)") == 16);
    CHECK(c_value("sizeof(void*) == 4 ? sizeof(long long) : 16", 4) == 8);
    CHECK(c_value("010 + 600E3") == 600'008);
    for (const char* text : {"", "1 +", "x", "1 / 0.0", "sizeof(block_t)", "(1", "1 2", "\"a\""})
        CHECK_FALSE(c_value(text));
}

TEST_CASE("formulas are real arithmetic and say what is wrong") {
    CHECK(with_x_as_3(parse_formula("7 / 2 + ramp(x, 2, 6) + 010")) == 13.75);
    CHECK_THROWS_WITH(parse_formula("x ^ 2"), Has("pow(x, y)"));
    CHECK_THROWS_WITH(parse_formula("min(1, 2"), Has("')' is missing"));
    CHECK_THROWS_WITH(parse_formula(std::string(5000, '(')), Has("limit"));
}

TEST_CASE("a formatted expression reads back with the same value") {
    Random random(1);
    for (int round = 0; round < 2000; ++round) {
        const Expression expression = random_expression(random, 5);
        INFO(format_expression(expression));
        const double before = with_x_as_3(expression);
        const double after = with_x_as_3(parse_formula(format_expression(expression)));
        REQUIRE((before == after || (std::isnan(before) && std::isnan(after))));
    }
}
