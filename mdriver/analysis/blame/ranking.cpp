#include "mdriver/analysis/blame/ranking.hpp"

#include "mdriver/analysis/blame/macro_faults.hpp"
#include "mdriver/analysis/blame/slips.hpp"
#include "mdriver/support/format.hpp"

#include <cmath>

namespace mdriver {

Ranking::Ranking(const RequestView& view, const CodeMap& code, Statements& statements,
                 const SoundRuns& sound_runs)
    : view_(view), code_(code), statements_(statements), sound_runs_(sound_runs) {
    for (const ActionIndex at : view.actions(Action::Of::code))
        ran_.merge(code.stretch(view.recording.code_of(at)));
    for (const SourceLocation& line : ran_)
        if (novelty(line) == 1)
            charge(line, {is_accessor(line) ? 0.1 : 0.15, 0}, "runs for the first time in that request");
}

double Ranking::novelty(const SourceLocation& line) const {
    const auto found = sound_runs_.find(line);
    return found == sound_runs_.end() ? 1 : 0.5 / std::sqrt(static_cast<double>(found->second));
}

void Ranking::charge(const SourceLocation& line, Charge charge, const std::string& why) {
    const FunctionDefinition* function = statements_.function(line);
    const Strings& statement = statements_.at(line);
    const bool is_brace = ranges::none_of(
        statement, [](const std::string& token) { return is_identifier(token) && token != "else"; });
    if (function != nullptr &&
        (is_brace || (line.line <= function->first_line && line.line != function->last_line)))
        return;
    if (function == nullptr && (line.function.starts_with("_sub_") || line.function == "tsan"))
        return; // The compiler's own.
    // Such a line only carries out what others decided.
    if (statement.size() == 3 && statement[0] == "return")
        charge.weight *= 0.6;
    // The first free is often the first to show a fault of the functions that it calls.
    if (line.function == "mm_free" && function != nullptr && function->statements <= 4)
        charge.weight *= 0.5;
    const double weight = charge.weight * (charge.certainty + (1 - charge.certainty) * novelty(line));
    Case& against = cases_[line];
    against.total += weight;
    if (weight > against.strongest) {
        against.strongest = weight;
        against.why = why;
    }
}

/// A function so small that it only does what its caller says.
bool Ranking::is_accessor(const SourceLocation& line) {
    const FunctionDefinition* function = statements_.function(line);
    return function != nullptr && function->statements <= 3 && !function->has_branch &&
           !line.function.starts_with("mm_");
}

bool Ranking::computes_arguments(const SourceLocation& line, const std::string& function) {
    return ranges::any_of(arguments_of(statements_.at(line), function),
                          [](Words argument) { return argument.size() > 1; });
}

/// Nearest first.
std::vector<SourceLocation> Ranking::ran_above(const SourceLocation& line, int below) const {
    std::vector<SourceLocation> lines;
    std::copy_if(ran_.rbegin(), ran_.rend(), std::back_inserter(lines), [&](const SourceLocation& each) {
        return each.function == line.function && each.file == line.file && each.line < below;
    });
    return lines;
}

/// A function's returns share one exit, which the compiler files under the last of them. The one that was
/// taken is in the stretch before.
SourceLocation Ranking::return_taken(ActionIndex action, const SourceLocation& filed) const {
    const auto returns = [&](const SourceLocation& line) {
        return line.function == filed.function && is_one_of("return", statements_.at(line));
    };
    const std::vector<ActionIndex> stretches = view_.actions(Action::Of::code);
    const auto exit = ranges::find(stretches, action);
    if (exit == stretches.begin() || exit == stretches.end() || !returns(filed) ||
        view_.call_of(exit[-1]) != view_.call_of(action))
        return filed;
    for (const SourceLocation& line : code_.stretch(view_.recording.code_of(exit[-1])))
        if (returns(line) && statements_.at(line).front() == "return")
            return line;
    return filed;
}

void Ranking::add(const Clue& clue) {
    Backtrace frames = code_.backtrace(view_.recording, view_.action(clue.action).site);
    Charge share{clue.weight, clue.certainty};
    if (frames.empty())
        return;
    if (clue.about == About::size_request) {
        // The entry point works the size out, unless it hands the request on as it is.
        if (!charge_size_arithmetic(frames.back(), share, clue.why) && frames.size() > 2)
            charge_size_arithmetic(frames.end()[-2], share, clue.why);
        return;
    }
    if (clue.about == About::entry_point)
        return charge(frames.back(), share, clue.why);
    if (clue.about == About::refusal)
        return charge_refusal(clue);
    frames[0] = return_taken(clue.action, frames[0]);
    add_lines_around(clue.action);
    const double for_names = clue.about == About::value ? 1.1 : clue.about == About::line ? 0.7 : 0.55;
    const double for_branches = clue.about == About::branch || clue.about == About::call ? 0.85 : 0.55;
    bool is_excused = clue.about == About::call;
    bool takes_over = true; // This frame gets the full blame, as its callee only did as it was told.
    for (std::size_t depth = 0; depth < frames.size(); ++depth) {
        const SourceLocation& line = frames[depth];
        const std::string& callee = frames[depth > 0 ? depth - 1 : 0].function;
        const bool has_caller = depth + 1 < frames.size();
        const bool is_helper = has_caller && is_accessor(line);
        Charge own = share;
        if (is_helper)
            own = {share.weight * (clue.about == About::line ? 0.95 : 0.4), 0};
        else if (has_caller && is_excused)
            own = share.scaled(0.6);
        charge(line, takes_over || computes_arguments(line, callee) ? own : own.scaled(0.5),
               depth == 0 ? clue.why : formatted("calls {}, and that {}", callee, clue.why));
        const Strings& statement = statements_.at(line);
        const std::vector<Words> copied =
            arguments_of(statement, is_one_of("memmove", statement) ? "memmove" : "memcpy");
        follow_names(frames, depth, line.line,
                     names_read(clue.about == About::value && !copied.empty() ? copied.back() : statement),
                     inherited(own, line, for_names), 3);
        follow_branches(line, inherited(own, line, for_branches));
        if (clue.about == About::branch && takes_over && !is_helper)
            charge_skipping_branches(line, own.scaled(0.7));
        takes_over = is_helper || std::exchange(is_excused, false);
        if (!takes_over)
            share = share.scaled(clue.about == About::value && has_caller &&
                                         computes_arguments(frames[depth + 1], line.function)
                                     ? 0.95
                                     : 0.5);
    }
}

void Ranking::charge_refusal(const Clue& clue) {
    for (const SourceLocation& line : code_.stretch(view_.recording.code_of(clue.action))) {
        const Strings& statement = statements_.at(line);
        const auto word = ranges::find(statement, "return");
        if (statement.end() - word < 2 || !is_one_of(word[1], {"NULL", "-", "0", "false"}))
            continue;
        charge(line, {clue.weight * 0.7, clue.certainty}, clue.why);
        follow_branches(line, inherited({clue.weight, clue.certainty}, line, 1));
    }
}

/// A line that has often run may still be the first to send a request down a new way.
Ranking::Charge Ranking::inherited(Charge share, const SourceLocation& user, double part) const {
    return {share.weight * part, std::max(share.certainty * 0.7, 0.7 * novelty(user))};
}

/// A clue may be about an earlier request, whose lines then have to be known too.
void Ranking::add_lines_around(ActionIndex action) {
    if (action >= view_.watch().position().begin())
        return;
    for (; view_.action(action).of != Action::Of::request && action > 0; --action)
        if (view_.action(action).of == Action::Of::code)
            ran_.merge(code_.stretch(view_.recording.code_of(action)));
}

/// Where a store is missing, an `if` of the same function may have passed over it.
void Ranking::charge_skipping_branches(const SourceLocation& line, Charge share) {
    for (const SourceLocation& each : ran_above(line, INT32_MAX)) {
        const SourceLocation next{
            each.file, each.line + (statements_.at({each.file, each.line + 1}) == Strings{"{"} ? 2 : 1),
            each.function};
        if (each.line > line.line && is_one_of("if", statements_.at(each)) && !ran_.contains(next))
            charge(each, share, "passed over the lines after it");
    }
}

/// Returns false if the function does nothing with the size that it was asked for.
bool Ranking::charge_size_arithmetic(const SourceLocation& entry, Charge share, const std::string& why) {
    const FunctionDefinition* function = statements_.function(entry);
    if (function == nullptr || function->parameters.empty())
        return false;
    bool is_used = false;
    std::vector<SourceLocation> comparisons;
    for (const SourceLocation& line : ran_above(entry, entry.line)) {
        const Strings& statement = statements_.at(line);
        const Strings names = names_read(statement);
        if (!is_one_of(function->parameters.back(), names))
            continue;
        if (!has_any(statement, {"=", "+=", "-="})) {
            if (is_branch(statement) && !is_one_of("0", statement))
                comparisons.push_back(line);
            continue;
        }
        is_used = true;
        const bool calculates = has_any(statement, {"+", "-", "*"});
        charge(line, share.scaled(calculates ? 1 : 0.8), why);
        for (const std::string& name : names)
            follow_result(name, line, share.scaled(calculates ? 0.6 : 1.1), 1);
        for (const SourceLocation& inner : ran_)
            if (const Strings& words = statements_.at(inner);
                !calculates && inner.function != line.function && is_one_of(inner.function, names) &&
                is_one_of("+", words) && !is_one_of("for", words))
                charge(inner, share.scaled(1.1), why);
        follow_branches(line, share.scaled(0.5));
    }
    if (!is_used && !comparisons.empty())
        charge(comparisons[0], share,
               "tests the size, after which the block's size does not depend on the request");
    return is_used || !comparisons.empty();
}

void Ranking::follow_names(const Backtrace& frames, std::size_t depth, int below, const Strings& names,
                           Charge share, int steps) {
    const SourceLocation& user = frames[depth];
    const FunctionDefinition* function = statements_.function(user);
    if (steps == 0 || function == nullptr)
        return;
    const std::vector<SourceLocation> above = ran_above(user, below);
    for (const std::string& name : names) {
        follow_result(name, user, share.scaled(0.8), steps - 1);
        Assigns last = Assigns::no;
        for (auto line = above.begin(); line != above.end() && last != Assigns::wholly; ++line) {
            const Strings& statement = statements_.at(*line);
            if (assigns(statement, name) == Assigns::no)
                continue;
            last = assigns(statement, name);
            charge(*line, share,
                   formatted("computes `{}` for line {}", name,
                             frames[0].function == user.function ? frames[0].line : user.line));
            charge_enclosing_branch(*line, user, share.scaled(0.85));
            Strings inputs = names_read(statement);
            std::erase(inputs, name);
            follow_names(frames, depth, line->line, inputs, share.scaled(0.7), steps - 1);
        }
        const std::size_t position = ranges::find(function->parameters, name) - function->parameters.begin();
        if (last == Assigns::wholly || position == function->parameters.size() || depth + 1 == frames.size())
            continue;
        const SourceLocation& caller = frames[depth + 1];
        const Strings& call = statements_.at(caller);
        if (const auto arguments = arguments_of(call, user.function); position < arguments.size()) {
            const bool is_computed = arguments[position].size() > 1;
            charge(caller, is_computed ? share : share.scaled(0.4),
                   formatted("passes `{}` to {}", name, user.function));
            follow_names(frames, depth + 1, caller.line, names_read(arguments[position]),
                         share.scaled(share.weight > 1 ? 0.85 : 0.7), steps - (is_computed ? 1 : 0));
        }
    }
}

void Ranking::follow_result(const std::string& function, const SourceLocation& user, Charge share,
                            int steps) {
    for (const SourceLocation& line : ran_) {
        if (line.function != function || function == user.function ||
            !is_one_of("return", statements_.at(line)))
            continue;
        const Charge own = is_accessor(line) ? Charge{share.weight, 0} : share;
        charge(line, own, formatted("returns what line {} uses", user.line));
        follow_names({{line}}, 0, line.line, names_read(statements_.at(line)), own.scaled(0.8), steps);
        if (steps > 0)
            follow_branches(line, own.scaled(0.7));
    }
}

void Ranking::follow_branches(const SourceLocation& line, Charge share) {
    using Control = Statements::Control;
    int left = 3;
    for (const SourceLocation& above : ran_above(line, line.line)) {
        const Strings& statement = statements_.at(above);
        if (!is_branch(statement) || left <= 0)
            continue;
        const Control control = statements_.control(above, line.line);
        const Charge own{share.weight * (control == Control::none ? 0.6 : 1), share.certainty};
        charge(above, own,
               control == Control::none ? formatted("decides what runs before line {}", line.line)
                                        : formatted("decides whether line {} runs", line.line));
        follow_names({{above}}, 0, above.line, names_read(statement), {own.weight * 0.7, own.certainty}, 1);
        if (control != Control::none) {
            share = {share.weight * 0.8, share.certainty * 0.8};
            --left;
        }
    }
}

/// The innermost `if` or loop around the line.
void Ranking::charge_enclosing_branch(const SourceLocation& line, const SourceLocation& user, Charge share) {
    for (const SourceLocation& above : ran_above(line, line.line))
        if (is_branch(statements_.at(above)) &&
            statements_.control(above, line.line) == Statements::Control::encloses) {
            if (statements_.control(above, user.line) != Statements::Control::encloses)
                charge(above, share, formatted("decides whether line {} runs", line.line));
            return;
        }
}

/// Names the macros behind a line that no sound request has used.
std::string Ranking::new_macros(const SourceLocation& line) {
    const MacroTable& macros = statements_.macros(line.file);
    Strings names = macros_behind(statements_.at(line), macros);
    for (const auto& [sound, runs] : sound_runs_)
        if (sound.file == line.file && !names.empty())
            for (const std::string& name : macros_behind(statements_.at(sound), macros))
                std::erase(names, name);
    std::erase_if(names, [&](const std::string& name) { return macros.at(name).parameters.empty(); });
    if (names.empty() || names.size() > 4)
        return "";
    for (std::string& name : names)
        name = formatted("{} (line {})", name, macros.at(name).line);
    return formatted(". Check also {}, not yet used by a sound request", join(names, ", "));
}

/// A line counts for more where other failures point to it, and for less where they did not run it.
double Ranking::with_opinions(const SourceLocation& line, const std::vector<const Ranking*>& others) const {
    double lent = 0;
    double ran = 1;
    for (const Ranking* other : others) {
        lent += other->cases_.contains(line) ? other->cases_.at(line).score() : 0;
        ran += other->ran_.contains(line) ? 1 : 0;
    }
    const auto count = static_cast<double>(others.size());
    return (cases_.at(line).score() + 2 * lent / (count + 1)) * (0.5 + 0.5 * ran / (count + 1));
}

std::vector<Suspect> Ranking::best(std::size_t count, const std::vector<const Ranking*>& others) {
    using Scored = std::pair<double, Suspect>;
    std::vector<Scored> scored;
    std::set<std::string> faults;
    for (const auto& [line, against] : cases_)
        scored.push_back({with_opinions(line, others), {line, against.why}});
    const auto put = [&](const SourceLocation& line, double score, const std::string& why) {
        std::erase_if(scored, [&](const Scored& each) { return each.second.at == line; });
        scored.push_back({score, {line, why}});
    };
    ranges::stable_sort(scored, std::greater(), &Scored::first);
    for (auto& [score, suspect] : scored) {
        const std::string fault =
            find_macro_fault(statements_.at(suspect.at), statements_.macros(suspect.at.file));
        if (!fault.empty() && faults.insert(fault).second) {
            score = 3 * score + 0.5;
            suspect.why = fault;
        }
    }
    const double top = scored.empty() ? 0 : scored[0].first;
    // A size that is mixed up with a used bit does harm only later, so lines of earlier requests count too.
    for (const auto& [line, runs] : sound_runs_)
        if (const std::string slip = find_crossed_tag(statements_.at(line));
            !slip.empty() && !ran_.contains(line))
            put(line, 1.1 * top, slip);
    for (const SourceLocation& line : ran_) {
        const std::string slip = find_slip(statements_.at(line), statements_.before(line));
        if (slip.empty() || scored.empty())
            continue;
        const auto known = ranges::find_if(scored, [&](const auto& each) { return each.second.at == line; });
        auto& [score, suspect] = known != scored.end() ? *known : scored.emplace_back(0, Suspect{line});
        score = 1.5 * score +
                (score > 0.15 * top || line.function == scored[0].second.at.function ? 0.8 : 0.7) * top;
        if (!find_crossed_tag(statements_.at(line)).empty())
            score += top;
        suspect.why = suspect.why.empty() || novelty(line) == 1 ? slip : slip + ", and " + suspect.why;
        // Either of the two may be the wrong one.
        if (const auto above = ran_above(line, line.line);
            !above.empty() && statements_.at(above[0]) == statements_.at(line))
            put(above[0], 0.95 * score, "is the same as the line after it");
    }
    ranges::stable_sort(scored, std::greater(), &Scored::first);
    std::vector<Suspect> suspects;
    for (std::size_t at = 0; at < std::min(count, scored.size()); ++at)
        suspects.push_back(scored[at].second);
    if (!suspects.empty() && !faults.contains(suspects[0].why))
        suspects[0].why += new_macros(suspects[0].at);
    return suspects;
}

} // namespace mdriver
