#include "mdriver/detect/makefile.hpp"

#include "mdriver/source/compiler_flags.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr std::size_t most_targets = 1000;
constexpr std::string_view implicit_recipe = "$(CC) $(CFLAGS) $(CPPFLAGS)";

/// The words from the compiler on, if the command runs one.
Strings compile_command(Strings command) {
    if (!command.empty())
        command[0].erase(0, command[0].find_first_not_of("@-+"));
    const auto compiler = ranges::find_if(command, [](const std::string& word) {
        return !word.starts_with('-') && !compiler_family(word).empty();
    });
    const bool is_only_named = !command.empty() && is_one_of(command[0], {"echo", "printf", "rm"});
    return is_only_named ? Strings() : Strings(compiler, command.end());
}

bool is_c_file(const std::string& name) {
    return name.ends_with(".c");
}

bool is_linked(const std::string& name) {
    return name.ends_with(".o") || name.ends_with(".a") || is_c_file(name);
}

} // namespace

Makefile::Makefile(const fs::path& path) : folder_(path.parent_path()), variables_(folder_) {
    read(path);
    open_rules_.clear();
}

void Makefile::read(const fs::path& path) {
    constexpr int most_files = 20;
    ++files_read_;
    for (const std::string& whole : split(replace_all(read_text(path), "\\\n", " "), '\n')) {
        const std::string_view line = trim(std::string_view(whole).substr(0, whole.find('#')));
        if (line.empty() || read_conditional(line) || !branches_.back().active)
            continue;
        if (whole[0] == '\t' && !open_rules_.empty()) {
            for (Rule* rule : open_rules_)
                rule->recipe.emplace_back(line);
            continue;
        }
        open_rules_.clear();
        if (line.starts_with("include ") || line.starts_with("-include ")) {
            for (const std::string& name : words(variables_.expand(line.substr(line.find(' ')))))
                if (files_read_ < most_files && !name.ends_with(".d") && is_file(folder_ / name))
                    read(folder_ / name);
        } else if (!variables_.assign(line)) {
            read_rule(line);
        }
    }
}

std::vector<MadeProgram> Makefile::programs() const {
    std::set<std::string> seen;
    std::vector<MadeProgram> programs;
    find_programs(goal(), variables_, seen, programs);
    for (MadeProgram& program : programs)
        program.by_default = true;
    for (const auto& [target, rule] : rules_)
        if (contains(target, "driver") && !contains(target, "."))
            find_programs(target, variables_, seen, programs);
    return programs;
}

/// Nobody is graded on a debugging build.
std::string Makefile::goal() const {
    const std::string named(trim(variables_.expand("$(.DEFAULT_GOAL)")));
    const std::string& goal = named.empty() ? default_goal_ : named;
    return goal == "debug" && rules_.contains("release") ? "release" : goal;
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
        const bool is_pattern = contains(target, "%") || target == ".c.o";
        Rule& rule = is_pattern ? patterns_.emplace_back(target == ".c.o" ? "%.o" : target, Rule{}).second
                                : rules_[target];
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
        open_rules_.push_back(&rule);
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

bool Makefile::can_make(const std::string& target) const {
    if (rules_.contains(target) || is_file(folder_ / target) ||
        (target.ends_with(".o") && is_file(folder_ / substitute_stem(target, "%.o", "%.c"))))
        return true;
    return ranges::any_of(patterns_, [&](const auto& each) {
        const auto& [pattern, rule] = each;
        return !rule.recipe.empty() && !rule.prerequisites.empty() && stem_of(target, pattern) &&
               is_file(folder_ / substitute_stem(target, pattern, rule.prerequisites[0]));
    });
}

/// As make does, it takes the pattern with the shortest stem among those whose prerequisites can be made.
Makefile::Rule Makefile::rule_for(const std::string& target) const {
    const auto named = rules_.find(target);
    Rule rule = named == rules_.end() ? Rule{} : named->second;
    Rule best;
    std::size_t shortest = not_found;
    for (const auto& [pattern, general] : patterns_) {
        const auto stem = stem_of(target, pattern);
        if (!stem || stem->empty())
            continue;
        rule.assignments.insert(rule.assignments.begin(), general.assignments.begin(),
                                general.assignments.end());
        Strings needed = general.prerequisites;
        for (std::string& word : needed)
            word = substitute_stem(target, pattern, word);
        if (!general.recipe.empty() && stem->size() < shortest &&
            ranges::all_of(needed, [&](const std::string& word) { return word == "|" || can_make(word); })) {
            shortest = stem->size();
            best = {needed, {}, general.recipe};
        }
    }
    if (rule.recipe.empty()) {
        rule.recipe = best.recipe;
        rule.prerequisites.insert(rule.prerequisites.begin(), best.prerequisites.begin(),
                                  best.prerequisites.end());
    }
    return rule;
}

/// What a target sets reaches everything that it builds.
void Makefile::find_programs(const std::string& target, MakeVariables variables, std::set<std::string>& seen,
                             std::vector<MadeProgram>& programs) const {
    if (seen.size() > most_targets || is_linked(target) || !seen.insert(target).second)
        return;
    const Rule rule = rule_for(target);
    if (ranges::any_of(rule.prerequisites, is_linked) && !is_one_of(target, {"all", "debug", "release"})) {
        std::set<std::string> parts;
        collect(target, variables, parts, programs.emplace_back(MadeProgram{target}).sources);
        return;
    }
    for (const std::string& assignment : rule.assignments)
        variables.assign(assignment);
    const std::size_t before = programs.size();
    for (const std::string& prerequisite : rule.prerequisites)
        find_programs(prerequisite, variables, seen, programs);
    // Some link the driver in the recipe of `all`, or name its files only there.
    if (std::set<std::string> parts; programs.size() == before && !rule.recipe.empty())
        collect(target, variables, parts, programs.emplace_back(MadeProgram{target}).sources);
    if (!programs.empty() && programs.back().sources.empty())
        programs.pop_back();
}

void Makefile::collect(const std::string& target, MakeVariables variables, std::set<std::string>& seen,
                       std::vector<MadeSource>& sources) const {
    if (seen.size() > most_targets || !seen.insert(target).second)
        return;
    const Rule rule = rule_for(target);
    for (const std::string& assignment : rule.assignments)
        variables.assign(assignment);

    Strings flags = shell_words(variables.expand(implicit_recipe));
    for (const std::string& line : rule.recipe) {
        const Strings all = shell_words(variables.expand(line));
        if (Strings command = compile_command(all); !command.empty())
            flags = std::move(command);
        else if (contains(line, "(CC)") || contains(line, "{CC}"))
            flags = all;
    }

    if (target.ends_with(".o")) {
        // With no recipe of its own, make compiles the file of the same name, whatever else is listed.
        const auto listed = ranges::find_if(rule.prerequisites, is_c_file);
        const auto given = ranges::find_if(flags, is_c_file);
        std::string path = substitute_stem(target, "%.o", "%.c");
        if (given != flags.end())
            path = *given;
        else if (listed != rule.prerequisites.end() && !rule.recipe.empty() &&
                 !is_one_of(path, rule.prerequisites))
            path = *listed;
        sources.push_back({path, flags});
        return;
    }
    const std::size_t before = sources.size();
    Strings parts = rule.prerequisites;
    ranges::copy_if(flags, std::back_inserter(parts), is_c_file);
    for (const std::string& part : parts) {
        if (!is_c_file(part) && is_linked(part))
            collect(part, variables, seen, sources);
        else if (is_c_file(part) && seen.insert(part).second)
            sources.push_back({part, flags});
    }
    for (std::size_t at = before; at < sources.size() && target.ends_with(".a"); ++at)
        sources[at].in_archive = true;
}

} // namespace mdriver
