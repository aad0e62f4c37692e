#include "mdriver/analysis/blame/slips.hpp"

#include "mdriver/source/statements.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <optional>
#include <set>

namespace mdriver {
namespace {

/// The first name that holds one of the parts, or empty.
std::string name_with(Words tokens, const Strings& parts) {
    for (const std::string& token : tokens)
        for (const std::string& part : parts)
            if (contains(lowercase(token), part) && token != "size_t" && token != "sizeof")
                return token;
    return "";
}

/// Whether a variable is named for `meant`, and its value has only the `opposite`.
std::string find_crossing(const std::string& variable, Words value, const Strings& meant,
                          const Strings& opposite) {
    const std::string used = name_with(value, opposite);
    const bool crosses = !name_with({&variable, 1}, meant).empty() &&
                         name_with({&variable, 1}, opposite).empty() && !used.empty() &&
                         name_with(value, meant).empty();
    return crosses ? formatted("sets `{}` from {}", variable, used) : "";
}

struct Assignment {
    std::string variable;
    Words value;
    bool declares;
};

/// Only of a plain variable, from more than a plain value.
std::optional<Assignment> assignment_in(Words statement) {
    const auto equals =
        ranges::find_if(statement, [](const std::string& token) { return token == "=" || token == "+="; });
    const Words value(equals, statement.end());
    if (value.size() <= 3 || equals == statement.begin() || statement[0] == "*" ||
        !std::all_of(statement.begin(), equals,
                     [](const std::string& token) { return is_identifier(token) || token == "*"; }))
        return std::nullopt;
    return Assignment{equals[-1], value, equals - statement.begin() >= 2 && statement[0] != "else"};
}

/// As in `int prev_used = GET_ALLOC(HDRP(NEXT_BLKP(bp)))`.
std::string find_crossed_direction(Words statement) {
    const auto set = assignment_in(statement);
    // A loop sets `prev` from `next` as a matter of course, but not where it declares it.
    if (!set || !set->declares)
        return "";
    return find_crossing(set->variable, set->value, {"next", "succ"}, {"prev", "pred"}) +
           find_crossing(set->variable, set->value, {"prev", "pred"}, {"next", "succ"});
}

/// As in `if (next_used && !next_used)`.
bool tests_one_thing_twice(const Strings& statement) {
    const auto open = static_cast<std::size_t>(ranges::find(statement, "if") - statement.begin()) + 1;
    if (open >= statement.size() || statement[open] != "(")
        return false;
    std::set<Strings> tested;
    for (Words operand : split_outside_brackets(inside(statement, open), "&&")) {
        if (!operand.empty() && operand[0] == "!")
            operand = operand.subspan(1);
        if (!tested.emplace(operand.begin(), operand.end()).second)
            return true;
    }
    return false;
}

} // namespace

std::string find_crossed_tag(const Strings& statement) {
    const auto set = assignment_in(statement);
    if (!set)
        return "";
    if (contains(lowercase(set->variable), "size"))
        return find_crossing(set->variable, set->value, {"size"}, {"get_alloc"});
    // A header is often taken apart with a mask.
    return has_any(set->value, {"&"}) ? ""
                                      : find_crossing(set->variable, set->value, {"alloc"}, {"get_size"});
}

std::string find_slip(const Strings& statement, const Strings& statement_before) {
    if (statement.size() > 4 && statement.back() == ";" && statement == statement_before)
        return "is the same as the line before it";
    if (tests_one_thing_twice(statement))
        return "tests the same thing twice";
    const std::string slip = find_crossed_tag(statement);
    return slip.empty() ? find_crossed_direction(statement) : slip;
}

} // namespace mdriver
