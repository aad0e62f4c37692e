#include "mdriver/diagnose/slips.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/tokens.hpp"

#include <algorithm>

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

/// As in `prev_used = GET_ALLOC(HDRP(NEXT_BLKP(bp)))`.
std::string find_crossed_names(Words statement) {
    const auto equals = std::find(statement.begin(), statement.end(), "=");
    const auto before = equals - statement.begin();
    const bool declares =
        equals != statement.end() && before >= 2 &&
        std::all_of(statement.begin(), equals,
                    [](const std::string& token) { return is_identifier(token) || token == "*"; }) &&
        statement[0] != "*" && statement[0] != "else";
    const Words value(equals, statement.end());
    if (!declares || value.size() <= 3)
        return "";
    const std::vector<std::pair<Strings, Strings>> opposites{{{"next", "succ"}, {"prev", "pred"}},
                                                             {{"size"}, {"get_alloc"}}};
    const Words variable(equals - 1, 1);
    for (const auto& [one, other] : opposites) {
        for (const auto& [meant, opposite] : {std::pair(one, other), std::pair(other, one)}) {
            const Strings as_variable = meant[0] == "get_alloc" ? Strings{"_alloc"} : meant;
            const std::string used = name_with(value, opposite);
            if (!name_with(variable, as_variable).empty() && name_with(variable, opposite).empty() &&
                !used.empty() &&
                name_with(value, meant[0] == "get_alloc" ? Strings{"alloc", "&"} : meant).empty())
                return formatted("sets `{}` from {}", variable[0], used);
        }
    }
    return "";
}

} // namespace

std::string find_slip(const Strings& statement, const Strings& statement_before) {
    if (statement.size() > 4 && statement.back() == ";" && statement == statement_before)
        return "is the same as the line before it";
    return find_crossed_names(statement);
}

} // namespace mdriver
