#include "mdriver/source/c_macros.hpp"

#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/expression.hpp"

#include <algorithm>
#include <utility>

namespace mdriver {
namespace {

// These end the reading of macros and headers that multiply without bound.
constexpr int most_expanded_tokens = 200'000;
constexpr std::size_t deepest_macro = 50;
constexpr std::size_t most_headers = 100;

struct Branch {
    bool active;
    bool taken;
};

Strings with_arguments(const Strings& body, const Strings& parameters, const std::vector<Strings>& arguments,
                       int& budget) {
    Strings result;
    for (const std::string& token : body) {
        const auto at = static_cast<std::size_t>(ranges::find(parameters, token) - parameters.begin());
        if (at >= std::min(parameters.size(), arguments.size()))
            result.push_back(token);
        else if ((budget -= static_cast<int>(arguments[at].size())) > 0)
            append(result, arguments[at]);
    }
    return result;
}

} // namespace

Macros::Macros(const Strings& flags) : pointer_bytes_(width_of(flags) / 8) {
    std::string text =
        pointer_bytes_ == 4 ? "#define __i386__ 1\n" : "#define __x86_64__ 1\n#define __LP64__ 1\n";
    text += "#define __linux__ 1\n#define __GNUC__ 12\n#define __SIZEOF_POINTER__ " +
            std::to_string(pointer_bytes_) + "\n";
    for (const std::string& flag : flags) {
        const std::string rest = flag.substr(std::min<std::size_t>(2, flag.size()));
        const std::size_t equals = rest.find('=');
        if (flag.starts_with("-D"))
            text += "#define " + rest.substr(0, equals) + " " +
                    (equals == not_found ? "1" : rest.substr(equals + 1)) + "\n";
        else if (flag.starts_with("-U"))
            text += "#undef " + rest + "\n";
        else if (flag.starts_with("-I"))
            include_folders_.emplace_back(rest);
    }
    read(CSource(text), "Makefile");
}

void Macros::read(const fs::path& file) {
    if (is_file(file) && files_.size() < most_headers && files_.insert(fs::weakly_canonical(file)).second)
        read(CSource(read_text(file)), file.lexically_normal());
}

bool Macros::has(const std::string& name) const {
    return macros_.contains(name) && !macros_.at(name).parameters;
}

Strings Macros::expanded(Words tokens) const {
    Strings result;
    Strings active;
    int budget = most_expanded_tokens;
    expand(tokens, result, active, budget);
    return result;
}

std::optional<double> Macros::value(const std::string& name) const {
    return evaluate_c_constant(expansion(name), pointer_bytes_);
}

void Macros::read(const CSource& source, const fs::path& file) {
    std::vector<Branch> branches{{true, true}};
    int budget = most_expanded_tokens;
    for (Tokens rest = source.tokens(); !rest.empty();) {
        const bool is_directive = rest[0].starts_line && rest[0].text == "#";
        const auto end = std::find_if(rest.begin() + 1, rest.end(), [&](const Token& token) {
            return token.starts_line && (is_directive || token.text == "#");
        });
        const Tokens stretch(rest.begin() + (is_directive ? 1 : 0), end);
        rest = {end, rest.end()};
        const std::string word = is_directive && !stretch.empty() ? stretch[0].text : "";
        if (word.starts_with("if")) {
            const bool outer = branches.back().active;
            const bool holds = outer && condition_holds(stretch);
            branches.push_back({holds, holds || !outer});
        } else if ((word == "else" || word == "elif") && branches.size() > 1) {
            Branch& branch = branches.back();
            branch.active = !branch.taken && (word == "else" || condition_holds(stretch));
            branch.taken |= branch.active;
        } else if (word == "endif" && branches.size() > 1) {
            branches.pop_back();
        } else if (branches.back().active && !is_directive) {
            Strings active;
            expand(texts_of(stretch), code_, active, budget);
        } else if (branches.back().active && stretch.size() > 1) {
            obey(stretch, file);
        }
    }
}

void Macros::obey(Tokens directive, const fs::path& file) {
    const std::string& word = directive[0].text;
    const std::string& name = directive[1].text;
    if (word == "undef") {
        macros_.erase(name);
    } else if (word == "define") {
        Macro macro{.body = texts_of(directive.subspan(2)), .file = file, .line = directive[1].line};
        if (takes_parameters(directive)) {
            const auto close = ranges::find(macro.body, ")");
            macro.parameters.emplace(macro.body.begin() + 1, close);
            std::erase(*macro.parameters, ",");
            macro.body.erase(macro.body.begin(), close == macro.body.end() ? close : close + 1);
        }
        macros_[name] = std::move(macro);
    } else if (word == "include" && name.size() > 2 && name[0] == '"') {
        const fs::path header = name.substr(1, name.size() - 2);
        fs::path found = file.parent_path() / header;
        for (const fs::path& folder : include_folders_)
            if (!is_file(found))
                found = folder / header;
        read(found);
    }
}

bool Macros::condition_holds(Tokens directive) const {
    if (directive[0].text.ends_with("def"))
        return directive.size() > 1 && macros_.contains(directive[1].text) == (directive[0].text == "ifdef");
    Strings asked;
    bool asks_if_defined = false;
    for (const Token& token : directive.subspan(1)) {
        if (token.text == "defined")
            asks_if_defined = true;
        else if (token.text != "(" && std::exchange(asks_if_defined, false))
            asked.emplace_back(macros_.contains(token.text) ? "1" : "0");
        else
            asked.push_back(token.text);
    }
    Strings tokens = expanded(asked);
    std::replace(tokens.begin(), tokens.end(), std::string("true"), std::string("1"));
    std::replace_if(tokens.begin(), tokens.end(), is_identifier, "0");
    return evaluate_c_constant(tokens).value_or(0) != 0;
}

/// The `active` macros are being expanded, and so are not expanded again.
void Macros::expand(Words tokens, Strings& result, Strings& active, int& budget) const {
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        const auto found = macros_.find(tokens[at]);
        const bool is_called = at + 1 < tokens.size() && tokens[at + 1] == "(";
        if (found == macros_.end() || (found->second.parameters && !is_called) || budget <= 0 ||
            active.size() == deepest_macro || is_one_of(tokens[at], active)) {
            result.push_back(tokens[at]);
            continue;
        }
        const auto& [name, macro] = *found;
        budget -= 1 + static_cast<int>(macro.body.size());
        std::vector<Strings> arguments;
        if (macro.parameters) {
            const std::size_t close = closing_bracket(tokens, at + 1);
            budget -= static_cast<int>(close - at);
            active.emplace_back(); // It only counts towards the depth.
            for (const Words argument : arguments_at(tokens, at + 1))
                expand(argument, arguments.emplace_back(), active, budget);
            active.pop_back();
            at = close;
        }
        active.push_back(name);
        expand(with_arguments(macro.body, macro.parameters.value_or(Strings()), arguments, budget), result,
               active, budget);
        active.pop_back();
    }
}

} // namespace mdriver
