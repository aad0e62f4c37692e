#include "mdriver/diagnose/slips.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/tokens.hpp"

#include <algorithm>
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

/// As in `prev_used = GET_ALLOC(HDRP(NEXT_BLKP(bp)))`.
std::string find_crossed_names(Words statement) {
    const auto equals = std::find_if(statement.begin(), statement.end(),
                                     [](const std::string& token) { return token == "=" || token == "+="; });
    const Words value(equals, statement.end());
    if (value.size() <= 3 || equals == statement.begin() || statement[0] == "*" ||
        !std::all_of(statement.begin(), equals,
                     [](const std::string& token) { return is_identifier(token) || token == "*"; }))
        return "";
    const std::string& variable = equals[-1];
    std::string slip = find_crossing(variable, value, {"size"}, {"get_alloc"});
    if (slip.empty() && !is_one_of("&", {value.begin(), value.end()}) &&
        !contains(lowercase(variable), "size"))
        slip = find_crossing(variable, value, {"alloc"}, {"get_size"});
    // A loop sets `prev` from `next` as a matter of course, but not where it declares it.
    const bool declares = equals - statement.begin() >= 2 && statement[0] != "else";
    if (slip.empty() && declares)
        slip = find_crossing(variable, value, {"next", "succ"}, {"prev", "pred"}) +
               find_crossing(variable, value, {"prev", "pred"}, {"next", "succ"});
    return slip;
}

/// As in `if (next_used && !next_used)`.
bool tests_one_thing_twice(const Strings& statement) {
    const auto open =
        static_cast<std::size_t>(std::find(statement.begin(), statement.end(), "if") - statement.begin()) + 1;
    if (open >= statement.size() || statement[open] != "(")
        return false;
    std::set<Strings> tested;
    for (Words operand : split_outside_brackets(
             Words(statement).subspan(open + 1, closing_bracket(statement, open) - open - 1), "&&")) {
        if (!operand.empty() && operand[0] == "!")
            operand = operand.subspan(1);
        if (!tested.emplace(operand.begin(), operand.end()).second)
            return true;
    }
    return false;
}

} // namespace

std::string find_slip(const Strings& statement, const Strings& statement_before) {
    if (statement.size() > 4 && statement.back() == ";" && statement == statement_before)
        return "is the same as the line before it";
    return tests_one_thing_twice(statement) ? "tests the same thing twice" : find_crossed_names(statement);
}

} // namespace mdriver
