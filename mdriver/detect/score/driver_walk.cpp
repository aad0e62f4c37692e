#include "mdriver/detect/score/driver_walk.hpp"

#include "mdriver/support/format.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

namespace mdriver {
namespace {

/// The condition of a statement that always runs.
const Symbolic always = Expression::number(1);

bool is_assignment(const std::string& token) {
    return token.size() <= 2 && is_one_of(token, {"=", "+=", "-=", "*=", "/=", "|=", "&=", "++", "--"});
}

/// The variables that the code may change, those whose address it takes included.
std::set<std::string> changed_by(Words code) {
    std::set<std::string> names;
    for (std::size_t at = 0; at < code.size(); ++at) {
        const std::string& before = at > 0 ? code[at - 1] : code[at];
        const bool is_changed = (at + 1 < code.size() && is_assignment(code[at + 1])) || before == "++" ||
                                before == "--" || (before == "&" && at > 1 && contains("(,=", code[at - 2]));
        if (is_changed && before != "." && before != "->" && is_identifier(code[at]))
            names.insert(code[at]);
    }
    return names;
}

/// The text of string literals that stand side by side, or nothing.
std::optional<std::string> text_of(Words literals) {
    std::string text;
    for (const std::string& literal : literals) {
        if (literal.size() < 2 || literal[0] != '"')
            return std::nullopt;
        for (std::size_t at = 1; at + 1 < literal.size(); ++at) {
            const char letter = literal[at] == '\\' ? literal[++at] : '\0';
            if (letter != '\n')
                text += letter == '\0' ? literal[at] : letter == 'n' ? '\n' : letter == 't' ? '\t' : letter;
        }
    }
    return literals.empty() ? std::nullopt : std::optional(text);
}

/// The driver's variables that stand for something of ours, whatever is stored in them.
Symbolic pinned(const std::string& name) {
    if (is_one_of(name, {"errors", "checkpoint", "autograder"}))
        return Expression::named(name);
    if (is_one_of(name, {"num_tracefiles", "num_global_tracefiles", "num_traces"}))
        return Expression::named("traces");
    if (is_one_of(name, {"verbose", "true", "false", "NULL"}))
        return Expression::number(name == "verbose" || name == "true" ? 1 : 0);
    return std::nullopt;
}

class Walker {
public:
    explicit Walker(const CProgram& driver) : driver_(driver) {}

    DriverWalk walk() {
        for (const Words declaration : driver_.declarations())
            declare_global(declaration);
        for (const auto& [name, function] : driver_.functions())
            if (name != "main" && !contains(name, "arg") && !contains(name, "option"))
                for (const std::string& changed : changed_by(function.body))
                    if (frames_[0].values.contains(changed))
                        frames_[0].values[changed] = std::nullopt;
        frames_.emplace_back();
        run(parse_statements(driver_.body_of("main")), always);
        result_.variables = frames_[1].values;
        return result_;
    }

private:
    struct Frame {
        std::map<std::string, Symbolic> values;
        std::set<std::string> whole;
        Symbolic goes_on = always; ///< No `return` or `continue` has been passed.
        Symbolic returned = Expression::number(0);
    };

    /// What each turn of a loop over the traces adds to a variable, or multiplies it by. Empty if unknown.
    struct Total {
        std::string operation;
        Symbolic term;
    };

    void declare_global(Words declaration) {
        const auto brace = ranges::find(declaration, "{");
        if (std::find(declaration.begin(), brace, "enum") == brace || brace == declaration.end())
            return run_plain(declaration, always);
        const auto open = static_cast<std::size_t>(brace - declaration.begin());
        Symbolic next = Expression::number(0);
        for (const Words item : split_outside_brackets(
                 declaration.subspan(open + 1, closing_bracket(declaration, open) - open - 1), ",")) {
            if (item.empty())
                continue;
            frames_[0].values[item[0]] = item.size() > 2 ? value_of(item.subspan(2)) : next;
            next = combine("+", {frames_[0].values[item[0]], Expression::number(1)});
        }
    }

    void run(std::span<const Statement> statements, const Symbolic& condition) {
        for (const Statement& statement : statements)
            run(statement, condition);
    }

    void run(const Statement& statement, const Symbolic& outer) {
        const Symbolic condition = both(outer, frames_.back().goes_on);
        if ((condition && condition->is(0)) || --budget_ < 0)
            return;
        if (statement.form == Statement::Form::plain)
            return run_plain(statement.head, condition);
        if (statement.form == Statement::Form::block)
            return run(statement.body, outer);
        if (statement.form == Statement::Form::loop)
            return run_loop(statement, outer);
        const Symbolic test = value_of(statement.head);
        // An unknown condition that leads to an exit is usually an error check, so assume that it is false.
        if (!test && (has_phrase(statement.body[0].all, "exit (") ||
                      has_phrase(statement.body[0].all, "unix_error (")))
            return run(std::span(statement.body).subspan(1), outer);
        run(statement.body[0], both(outer, test));
        if (statement.body.size() > 1)
            run(statement.body[1], both(outer, combine("!", {test})));
    }

    void run_loop(const Statement& loop, const Symbolic& condition) {
        // Without options, the flags keep their first values.
        if (has_phrase(loop.head, "getopt") || has_phrase(loop.head, "getopt_long"))
            return;
        const std::vector<Words> parts = split_outside_brackets(loop.head, ";");
        const bool is_over_traces = !totals_ && parts.size() == 3 && has_phrase(parts[0], "= 0") &&
                                    parts[1].size() > 2 && parts[1][1] == "<" && has_phrase(parts[2], "++") &&
                                    !has_phrase(loop.all, "break");
        const Symbolic limit = is_over_traces ? value_of(parts[1].subspan(2)) : std::nullopt;
        std::set<std::string> changed = changed_by(loop.all);
        std::map<std::string, Symbolic> before;
        for (const std::string& name : changed) {
            before[name] = std::exchange(place_of(name), std::nullopt);
            if (totals_)
                (*totals_)[name] = {};
        }
        if (!limit || limit->name != "traces")
            return;

        const Symbolic goes_on = std::exchange(frames_.back().goes_on, always);
        totals_.emplace();
        loop_depth_ = frames_.size();
        run(loop.body, always);
        std::map<std::string, Total> totals = *std::exchange(totals_, std::nullopt);
        frames_.back().goes_on = goes_on;
        for (const std::string& name : changed) {
            place_of(name) = before[name];
            if (!totals.contains(name) && name != parts[1][0])
                continue;
            const auto& [operation, term] = totals[name];
            const Symbolic total = combine(operation == "+" ? "sum" : "product", {term});
            assign(name, combine(operation, {before[name], total}), both(condition, goes_on));
        }
    }

    void run_plain(Words words, const Symbolic& condition) {
        if (words.empty() || is_one_of(words[0], {"typedef", "extern"}))
            return;
        if (is_one_of(words[0], {"return", "continue", "exit"})) {
            Frame& frame = frames_.back();
            if (words[0] == "return" && words.size() > 1)
                frame.returned = combine("?", {condition, value_of(words.subspan(1)), frame.returned});
            frame.goes_on = both(frame.goes_on, combine("!", {condition}));
            return;
        }
        std::size_t type = 0;
        while (type + 1 < words.size() && is_identifier(words[type]) &&
               (is_identifier(words[type + 1]) ||
                (words[type + 1] == "*" && (type > 0 || is_type_word(words[0]) || words[0] == "FILE"))))
            ++type;
        const bool is_whole =
            !has_phrase(words.first(type), "double") && !has_phrase(words.first(type), "float");
        for (Words part : split_outside_brackets(words.subspan(type), ",")) {
            if (type > 0 && !part.empty() && is_identifier(part[0])) {
                frames_.back().values[part[0]] =
                    part.size() == 1 || part[1] == "=" ? Symbolic(Expression::number(0)) : std::nullopt;
                if (is_whole)
                    frames_.back().whole.insert(part[0]);
            }
            if (type == 0 || (part.size() > 1 && part[1] == "="))
                run_expression(part, type > 0 ? always : condition);
        }
    }

    void run_expression(Words words, const Symbolic& condition) {
        if (words.size() < 2)
            return;
        const bool is_prefix = words[0] == "++" || words[0] == "--";
        const std::string& name = words[is_prefix ? 1 : 0];
        std::string sign = words[is_prefix ? 0 : 1];
        if (!is_assignment(sign)) {
            for (const std::string& changed : changed_by(words))
                assign(changed, std::nullopt, condition);
            if (sign == "(")
                run_call(name, words.subspan(2, std::max<std::size_t>(closing_bracket(words, 1), 2) - 2),
                         condition);
            return;
        }
        Words rest = words.subspan(2);
        if (totals_ && sign == "=" && rest.size() > 2 && rest[0] == name && rest[1] == "+") {
            sign = "+=";
            rest = rest.subspan(2);
        }
        const bool is_chain = rest.size() > 2 && rest[1] == "=";
        if (is_chain)
            run_expression(rest, condition);
        condition_ = condition;
        Symbolic value =
            sign == "++" || sign == "--" ? Expression::number(1) : value_of(is_chain ? rest.first(1) : rest);
        condition_ = std::nullopt;
        const std::string operation = sign.substr(0, 1);
        if (totals_ && frames_.size() == loop_depth_ && contains("+-*", operation) && !place_of(name))
            return add_to_total(name, operation,
                                is_whole(name) && sign.ends_with('=') ? combine("trunc", {value}) : value,
                                condition);
        if (sign != "=")
            value = combine(operation, {look_up(name), value});
        assign(name,
               is_whole(name) && !(value && value->name == "traces") ? combine("trunc", {value}) : value,
               condition);
    }

    void add_to_total(const std::string& name, std::string operation, Symbolic term,
                      const Symbolic& condition) {
        if (operation == "-")
            term = combine(std::exchange(operation, "+"), {term});
        term = combine("?", {condition, term, Expression::number(operation == "+" ? 0 : 1)});
        const auto [known, is_new] = totals_->try_emplace(name, Total{operation, term});
        if (Total& total = known->second; !is_new)
            total.term = total.operation == operation ? combine(operation, {total.term, term}) : std::nullopt;
    }

    void assign(const std::string& name, const Symbolic& value, const Symbolic& condition) {
        Symbolic result = combine("?", {condition, value, look_up(name)});
        if (totals_ && frames_.size() == loop_depth_)
            (*totals_)[name] = {};
        if (!totals_ && result && result->form == Expression::Form::call) {
            const int use = ++uses_[name];
            result_.steps.push_back(
                {formatted("_{}{}", name, use > 1 ? formatted("_{}", use) : ""), *result});
            result = Expression::named(result_.steps.back().name);
        }
        place_of(name) = result;
    }

    void run_call(const std::string& name, Words inside, const Symbolic& condition) {
        std::vector<Words> arguments = split_outside_brackets(inside, ",");
        const bool to_text = name == "sprintf" || name == "snprintf";
        const std::size_t format = name == "snprintf" ? 2 : to_text || name == "fprintf" ? 1 : 0;
        if (name == "printf" || to_text || (name == "fprintf" && has_phrase(arguments[0], "stdout"))) {
            if (const auto text = format < arguments.size() ? text_of(arguments[format]) : std::nullopt)
                print(*text, {arguments.begin() + static_cast<std::ptrdiff_t>(format) + 1, arguments.end()},
                      to_text && !arguments[0].empty() ? arguments[0][0] : "", condition);
            return;
        }
        const Words body = driver_.body_of(name);
        if (ranges::none_of(
                body, [](const std::string& token) { return token[0] == '"' && speaks_of_score(token); }))
            return;
        const std::vector<Symbolic> values = values_of(arguments);
        condition_ = condition;
        call(name, values);
        condition_ = std::nullopt;
    }

    /// `into` is the buffer, or empty for the output.
    void print(const std::string& format, const std::vector<Words>& arguments, const std::string& into,
               const Symbolic& condition) {
        Printing printing{both(printing_condition_, condition), format, values_of(arguments)};
        if (arguments.size() == 1 && arguments[0].size() == 1 && texts_.contains(arguments[0][0]) &&
            contains(format, "%s")) {
            const Printing& text = texts_[arguments[0][0]];
            printing = {printing.condition, replace_all(format, "%s", text.format), text.arguments};
        }
        if (!into.empty())
            texts_[into] = printing;
        else if (!totals_)
            result_.printed.push_back(printing);
    }

    Symbolic call(const std::string& name, const std::vector<Symbolic>& arguments) {
        constexpr std::size_t deepest = 6;
        const auto function = driver_.functions().find(name);
        if (function == driver_.functions().end() || frames_.size() == deepest || name.starts_with("eval_") ||
            name == "read_trace")
            return std::nullopt;
        Frame frame;
        const std::vector<Words> parameters = split_outside_brackets(function->second.parameters, ",");
        for (std::size_t at = 0; at < std::min(parameters.size(), arguments.size()); ++at) {
            if (parameters[at].empty())
                continue;
            frame.values[parameters[at].back()] = arguments[at];
            if (!has_phrase(parameters[at], "double") && !has_phrase(parameters[at], "float"))
                frame.whole.insert(parameters[at].back());
        }
        const Symbolic outer = std::exchange(printing_condition_, both(printing_condition_, condition_));
        const Symbolic caller = condition_;
        frames_.push_back(std::move(frame));
        run(parse_statements(function->second.body), always);
        Symbolic returned = frames_.back().returned;
        frames_.pop_back();
        printing_condition_ = outer;
        condition_ = caller;
        return budget_ < 0 ? std::nullopt : returned;
    }

    Symbolic value_of(Words words) try {
        return value_of(
            parse_c(words, {.is_whole = [&](const std::string& name) { return is_whole(name); }}));
    } catch (const ExpressionError&) {
        return std::nullopt;
    }

    Symbolic value_of(const Expression& expression) {
        return substitute(expression, [&](const Expression& part) -> Symbolic {
            if (part.form == Expression::Form::name)
                return look_up(part.name);
            if (contains(part.name, "ref_throughput"))
                return Expression::named("reference_kops");
            const std::vector<Symbolic> arguments = values_of(part.operands);
            if (is_one_of(part.name, {"fmin", "fmax", "fabs"}) &&
                is_arithmetic(Expression::call(part.name.substr(1), part.operands)))
                return combine(part.name.substr(1), arguments);
            return call(part.name, arguments);
        });
    }

    template <class Code>
    std::vector<Symbolic> values_of(const std::vector<Code>& all) {
        std::vector<Symbolic> values;
        values.reserve(all.size());
        for (const Code& each : all)
            values.push_back(value_of(each));
        return values;
    }

    Symbolic look_up(const std::string& name) {
        if (Symbolic known = pinned(name))
            return known;
        const std::size_t dot = name.find('.');
        if (dot == not_found)
            return totals_ && name == "trace_weights" ? Expression::named("weight") : place_of(name);
        const std::string member = name.substr(dot + 1);
        if (!totals_ || !contains(name.substr(0, dot), "stat"))
            return std::nullopt;
        if (name.starts_with("libc") && is_one_of(member, {"secs", "tput"}))
            return Expression::named(member == "secs" ? "libc_secs" : "libc_kops");
        if (member == "weight")
            return weight();
        if (is_one_of(member, {"util", "secs", "ops", "valid", "tput"}))
            return Expression::named(member == "tput" ? "kops" : member);
        return std::nullopt;
    }

    /// The later drivers name the weights, and may number them otherwise than a trace's header does.
    Symbolic weight() {
        Symbolic weight = Expression::named("weight");
        const std::map<std::string, Symbolic>& globals = frames_[0].values;
        double stated = 0;
        for (const char* name : {"WALL", "WUTIL", "WPERF"})
            if (++stated; globals.contains(name) && globals.at(name) && !globals.at(name)->is(stated))
                weight =
                    combine("?", {combine("==", {Expression::named("weight"), Expression::number(stated)}),
                                  globals.at(name), weight});
        return weight;
    }

    Symbolic& place_of(const std::string& name) {
        const bool is_global = !frames_.back().values.contains(name) && frames_[0].values.contains(name);
        return (is_global ? frames_[0] : frames_.back()).values[name];
    }

    [[nodiscard]] bool is_whole(const std::string& name) const {
        const Frame& frame = frames_.back().values.contains(name) ? frames_.back() : frames_[0];
        return frame.whole.contains(name) || name.ends_with(".weight") || name.ends_with(".valid");
    }

    const CProgram& driver_;
    DriverWalk result_;
    std::deque<Frame> frames_{1};                        ///< The globals first.
    std::optional<std::map<std::string, Total>> totals_; ///< Only within a loop over the traces.
    std::size_t loop_depth_ = 0;
    std::map<std::string, Printing> texts_;
    std::map<std::string, int> uses_;
    Symbolic condition_;                   ///< Of the statement whose value is being worked out.
    Symbolic printing_condition_ = always; ///< Of the calls that led here.
    int budget_ = 20'000;
};

} // namespace

DriverWalk walk_driver(const CProgram& driver) {
    return Walker(driver).walk();
}

bool speaks_of_score(std::string_view text) {
    const std::string lower = replace_all(lowercase(text), "scoreboard", "");
    return contains(lower, "index") || contains(lower, "score") || contains(lower, "grade") ||
           contains(lower, "points") || contains(lower, "perfidx");
}

} // namespace mdriver
