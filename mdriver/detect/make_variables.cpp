#include "mdriver/detect/make_variables.hpp"

#include <fnmatch.h>

#include <algorithm>

namespace mdriver {
namespace {

// Together they end the expansion of variables that name themselves or multiply without bound.
constexpr int most_references = 500;
constexpr std::size_t longest_text = 1 << 16;

std::string substitute_each(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (const std::string& word : words(text))
        if (result.size() < longest_text)
            result += (result.empty() ? "" : " ") + substitute_stem(word, from, to);
    return result;
}

/// Only the last part of a pattern may have wildcards.
Strings files_matching(const fs::path& folder, const fs::path& pattern) {
    Strings found;
    if (pattern.filename().empty() && is_folder(folder / pattern))
        return {pattern};
    for (const fs::path& path : list_folder(folder / pattern.parent_path() / "."))
        if (fnmatch(pattern.filename().c_str(), path.filename().c_str(), FNM_PERIOD) == 0)
            found.push_back(pattern.parent_path() / path.filename());
    return found;
}

} // namespace

MakeVariables::MakeVariables(fs::path folder)
    : folder_(std::move(folder)), values_{{"CC", "cc"},
                                          {"COMPILE.c", "$(CC) $(CFLAGS) $(CPPFLAGS) -c"},
                                          {"LINK.c", "$(CC) $(CFLAGS) $(CPPFLAGS) $(LDFLAGS)"}} {}

bool MakeVariables::assign(std::string_view line) {
    const std::size_t equals = find_outside_brackets(line, "=");
    if (equals == not_found || equals == 0)
        return false;
    const std::string_view left = line.substr(0, line.find_last_not_of(":+?!", equals - 1) + 1);
    const Strings names = words(left);
    if (names.empty() || contains(left, ":"))
        return false;
    const std::string& name = names.back(); // after `export` or `override`
    const std::string_view text = trim(line.substr(equals + 1));
    const char sign = line[equals - 1];
    if (sign == '+')
        values_[name].append(" ").append(text);
    else if (sign == '?')
        values_.emplace(name, text);
    else
        values_[name] = sign == ':' ? expand(text) : std::string(sign == '!' ? "" : text);
    return true;
}

std::string MakeVariables::expand(std::string_view text) const {
    int budget = most_references;
    return expand(text, budget);
}

std::string MakeVariables::expand(std::string_view text, int& budget) const {
    std::string result;
    for (std::size_t dollar = text.find('$'); dollar < text.size() - 1 && !text.empty();
         dollar = text.find('$')) {
        result += text.substr(0, dollar);
        const char opener = text[dollar + 1];
        text.remove_prefix(dollar + 2);
        std::string_view reference(&opener, 1);
        if (opener == '(' || opener == '{') {
            reference = text.substr(0, find_outside_brackets(text, ")}"));
            text.remove_prefix(std::min(reference.size() + 1, text.size()));
        }
        if (--budget >= 0 && result.size() < longest_text)
            result += expand_reference(expand(reference, budget), budget);
    }
    return result.append(text);
}

std::string MakeVariables::expand_reference(const std::string& reference, int& budget) const {
    if (const std::size_t blank = reference.find(' '); blank != not_found)
        return call(reference.substr(0, blank), split(reference.substr(blank + 1), ','));

    const Strings parts = split(reference, ':');
    const auto variable = values_.find(parts[0]);
    if (variable == values_.end())
        return "";
    std::string value = expand(variable->second, budget);
    const Strings change = split(parts.back(), '=');
    if (parts.size() != 2 || change.size() != 2)
        return value;
    const std::string stem = contains(change[0], "%") ? "" : "%";
    return substitute_each(value, stem + change[0], stem + change[1]);
}

std::string MakeVariables::call(const std::string& function, const Strings& arguments) const {
    const std::string first(trim(arguments[0]));
    const std::string& last = arguments.back();
    if (function == "patsubst" && arguments.size() == 3)
        return substitute_each(last, first, trim(arguments[1]));
    if (function == "subst" && arguments.size() == 3 && !first.empty() && arguments[1].size() < 256)
        return replace_all(last, first, arguments[1]).substr(0, longest_text);
    if (function == "addprefix" || function == "addsuffix")
        return substitute_each(last, "%", function == "addprefix" ? first + "%" : "%" + first);
    if (function == "if" && arguments.size() > 1)
        return !first.empty() ? arguments[1] : arguments.size() > 2 ? arguments[2] : "";
    if (!is_one_of(function, {"wildcard", "filter", "filter-out", "notdir", "basename", "strip", "sort"}))
        return "";
    Strings result;
    const Strings patterns = words(function.starts_with("filter") ? first.substr(0, 1000) : "");
    for (const std::string& word : words(last)) {
        const bool matches = ranges::any_of(
            patterns, [&](const std::string& pattern) { return word == pattern || stem_of(word, pattern); });
        if (function == "wildcard")
            append(result, result.size() < longest_text / 64 ? files_matching(folder_, word) : Strings());
        else if (function == "notdir" || function == "basename")
            result.push_back(function == "notdir" ? fs::path(word).filename()
                                                  : fs::path(word).replace_extension());
        else if (matches == (function == "filter"))
            result.push_back(word);
    }
    return join(result, " ");
}

std::size_t find_outside_brackets(std::string_view text, std::string_view letters) {
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (depth == 0 && letters.find(text[at]) != not_found)
            return at;
        if (text[at] == '(' || text[at] == '{')
            ++depth;
        else if (text[at] == ')' || text[at] == '}')
            --depth;
    }
    return not_found;
}

std::optional<std::string> stem_of(const std::string& word, std::string_view pattern) {
    const std::size_t mark = pattern.find('%');
    if (mark == not_found || word.size() + 1 < pattern.size() || !word.starts_with(pattern.substr(0, mark)) ||
        !word.ends_with(pattern.substr(mark + 1)))
        return std::nullopt;
    return word.substr(mark, word.size() + 1 - pattern.size());
}

std::string substitute_stem(const std::string& word, std::string_view from, std::string_view to) {
    const auto stem = stem_of(word, from);
    // As in make, only the first % stands for the stem.
    const std::size_t mark = to.find('%');
    return !stem ? word : mark == not_found ? std::string(to) : std::string(to).replace(mark, 1, *stem);
}

} // namespace mdriver
