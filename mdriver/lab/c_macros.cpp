#include "mdriver/lab/c_macros.hpp"

#include "mdriver/lab/c_expression.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

namespace mdriver {
namespace {

// Ends the expansion of macros that name themselves or multiply without bound.
constexpr int most_expansions = 2000;

struct Branch {
    bool active;
    bool taken;
};

} // namespace

Macros::Macros(const CSource& header, const Strings& flags) {
    for (const std::string& flag : flags)
        if (flag.starts_with("-D"))
            read(CSource("#define " + (contains(flag, "=") ? replace_all(flag.substr(2), "=", " ")
                                                           : flag.substr(2) + " 1")));
    read(header);
}

Strings Macros::expansion(const std::string& name) const {
    Strings result;
    int budget = most_expansions;
    expand(name, result, budget);
    return result;
}

void Macros::read(const CSource& source) {
    std::vector<Branch> branches{{true, true}};
    for (const Tokens directive : source.directives()) {
        const std::string& word = directive[0].text;
        if (word.starts_with("if")) {
            const bool outer = branches.back().active;
            const bool holds = outer && condition_holds(directive);
            branches.push_back({holds, holds || !outer});
        } else if ((word == "else" || word == "elif") && branches.size() > 1) {
            Branch& branch = branches.back();
            branch.active = !branch.taken && (word == "else" || condition_holds(directive));
            branch.taken |= branch.active;
        } else if (word == "endif" && branches.size() > 1) {
            branches.pop_back();
        } else if (!branches.back().active || directive.size() < 2) {
            continue;
        } else if (word == "undef") {
            macros_.erase(directive[1].text);
        } else if (word == "define" && !takes_parameters(directive)) {
            Macro& macro = macros_[directive[1].text] = {{}, directive[1].line};
            for (const Token& token : directive.subspan(2))
                macro.body.push_back(token.text);
        }
    }
}

bool Macros::condition_holds(Tokens directive) const {
    if (directive[0].text.ends_with("def"))
        return directive.size() > 1 && has(directive[1].text) == (directive[0].text == "ifdef");
    Strings tokens;
    bool asks_if_defined = false;
    int budget = most_expansions;
    for (const Token& token : directive.subspan(1)) {
        if (token.text == "defined")
            asks_if_defined = true;
        else if (token.text != "(" && std::exchange(asks_if_defined, false))
            tokens.emplace_back(has(token.text) ? "1" : "0");
        else
            expand(token.text, tokens, budget);
    }
    const auto is_name = [](const std::string& token) {
        return token[0] == '_' || std::isalpha(static_cast<unsigned char>(token[0])) != 0;
    };
    std::replace_if(tokens.begin(), tokens.end(), is_name, "0");
    return evaluate_c_expression(tokens).value_or(0) != 0;
}

void Macros::expand(const std::string& token, Strings& result, int& budget) const {
    constexpr std::size_t longest = 100'000;
    const auto macro = macros_.find(token);
    if (macro == macros_.end() || --budget < 0) {
        result.push_back(token);
        return;
    }
    for (const std::string& inner : macro->second.body)
        if (result.size() < longest)
            expand(inner, result, budget);
}

} // namespace mdriver
