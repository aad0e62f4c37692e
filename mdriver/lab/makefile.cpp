#include "mdriver/lab/makefile.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr std::size_t most_targets = 1000;
constexpr std::string_view implicit_recipe = "$(CC) $(CFLAGS) $(CPPFLAGS)";

/// A command's words, without the quotes that a shell would take off.
Strings shell_words(std::string_view command) {
    Strings result{""};
    char open_quote = 0;
    for (std::size_t at = 0; at < command.size(); ++at) {
        const char letter = command[at];
        if (letter == '\\' && open_quote != '\'' && at + 1 < command.size())
            result.back() += command[++at];
        else if (letter == open_quote || (open_quote == 0 && (letter == '"' || letter == '\'')))
            open_quote = open_quote == 0 ? letter : '\0';
        else if (open_quote == 0 && (letter == ' ' || letter == '\t'))
            result.emplace_back();
        else
            result.back() += letter;
    }
    std::erase(result, "");
    return result;
}

} // namespace

Makefile::Makefile(std::string_view text) {
    for (const std::string& whole : split(replace_all(text, "\\\n", " "), '\n')) {
        const std::string_view line = trim(std::string_view(whole).substr(0, whole.find('#')));
        if (line.empty() || read_conditional(line) || !branches_.back().active)
            continue;
        if (whole[0] == '\t' && !open_targets_.empty()) {
            for (const std::string& target : open_targets_)
                rules_[target].recipe.emplace_back(line);
            continue;
        }
        open_targets_.clear();
        if (!variables_.assign(line))
            read_rule(line);
    }
}

std::vector<MadeSource> Makefile::driver_sources() const {
    std::set<std::string> seen;
    std::vector<MadeSource> sources;
    MakeVariables variables = variables_;
    std::string goal = default_goal_;
    if (goal != "mdriver" && rules_.contains("mdriver")) {
        // What the default goal sets reaches everything that it builds.
        const Rule rule = rule_for(goal);
        for (const std::string& assignment : rule.assignments)
            if (is_one_of("mdriver", rule.prerequisites))
                variables.assign(assignment);
        goal = "mdriver";
    }
    collect(goal, variables, seen, sources);
    return sources;
}

Strings Makefile::general_flags() const {
    return shell_words(variables_.expand(implicit_recipe));
}

void Makefile::read_rule(std::string_view line) {
    const std::size_t colon = find_outside_brackets(line, ":");
    if (colon == not_found)
        return;
    const Strings targets = words(variables_.expand(line.substr(0, colon)));
    const std::string_view rest = line.substr(colon + 1);
    const bool sets_variable = MakeVariables().assign(rest);
    const Strings parts = split(variables_.expand(rest.substr(0, rest.find(';'))), ':');
    for (const std::string& target : targets) {
        Rule& rule = rules_[target];
        if (sets_variable) {
            rule.assignments.emplace_back(rest);
            continue;
        }
        // `TARGETS: PATTERN: PREREQUISITES` is a static pattern rule.
        for (const std::string& word : words(parts.back()))
            rule.prerequisites.push_back(parts.size() == 2 && contains(word, "%")
                                             ? substitute_stem(target, trim(parts[0]), word)
                                             : word);
        if (default_goal_.empty() && target[0] != '.' && !contains(target, "%"))
            default_goal_ = target;
        open_targets_.push_back(target);
    }
}

bool Makefile::read_conditional(std::string_view line) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t("));
    const std::string_view rest = trim(line.substr(word.size()));
    if (word == "define" || is_one_of(word, {"ifeq", "ifneq", "ifdef", "ifndef"})) {
        const bool outer = branches_.back().active;
        const bool holds = outer && word != "define" && condition_holds(word, rest);
        branches_.push_back({holds, holds || !outer});
    } else if (word == "else" && branches_.size() > 1) {
        const std::string_view test = rest.substr(0, rest.find_first_of(" \t("));
        Branch& branch = branches_.back();
        branch.active =
            !branch.taken && (rest.empty() || condition_holds(test, trim(rest.substr(test.size()))));
        branch.taken |= branch.active;
    } else if ((word == "endif" || word == "endef") && branches_.size() > 1) {
        branches_.pop_back();
    } else {
        return false;
    }
    return true;
}

bool Makefile::condition_holds(std::string_view word, std::string_view rest) const {
    if (word.ends_with("def"))
        return variables_.has(variables_.expand(rest)) == (word == "ifdef");
    Strings sides = shell_words(variables_.expand(rest));
    if (rest.starts_with('(') && rest.ends_with(')'))
        sides = split(variables_.expand(rest.substr(1, rest.size() - 2)), ',');
    sides.resize(2);
    return (trim(sides[0]) == trim(sides[1])) == (word == "ifeq");
}

Makefile::Rule Makefile::rule_for(const std::string& target) const {
    const auto named = rules_.find(target);
    Rule rule = named == rules_.end() ? Rule{} : named->second;
    for (const auto& [pattern, general] : rules_) {
        if (pattern == ".c.o" ? !target.ends_with(".o") : substitute_stem(target, pattern, "") == target)
            continue;
        append(rule.assignments, general.assignments);
        if (!rule.recipe.empty())
            continue;
        rule.recipe = general.recipe;
        for (const std::string& word : general.prerequisites)
            rule.prerequisites.push_back(substitute_stem(target, pattern, word));
    }
    return rule;
}

void Makefile::collect(const std::string& target, MakeVariables variables, std::set<std::string>& seen,
                       std::vector<MadeSource>& sources) const {
    if (seen.size() > most_targets || !seen.insert(target).second)
        return;
    const Rule rule = rule_for(target);
    for (const std::string& assignment : rule.assignments)
        variables.assign(assignment);

    Strings flags = shell_words(variables.expand(implicit_recipe));
    for (const std::string& command : rule.recipe)
        if (contains(command, "CC") || contains(command, "cc ") || contains(command, "clang "))
            flags = shell_words(variables.expand(command));

    const auto is_c = [](const std::string& name) { return name.ends_with(".c"); };
    if (target.ends_with(".o")) {
        // With no recipe of its own, make compiles the file of the same name, whatever else is listed.
        const auto listed = std::find_if(rule.prerequisites.begin(), rule.prerequisites.end(), is_c);
        const auto given = std::find_if(flags.begin(), flags.end(), is_c);
        std::string path = substitute_stem(target, "%.o", "%.c");
        if (given != flags.end())
            path = *given;
        else if (listed != rule.prerequisites.end() && !rule.recipe.empty() &&
                 !is_one_of(path, rule.prerequisites))
            path = *listed;
        sources.push_back({path, flags});
        return;
    }
    for (const std::string& prerequisite : rule.prerequisites) {
        if (is_c(prerequisite))
            sources.push_back({prerequisite, flags});
        else
            collect(prerequisite, variables, seen, sources);
    }
}

} // namespace mdriver
