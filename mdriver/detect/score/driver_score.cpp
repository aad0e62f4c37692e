#include "mdriver/detect/score/driver_score.hpp"

#include "mdriver/detect/score/driver_walk.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace mdriver {
namespace {

using Lines = DriverScore::Lines;

/// How the driver is run, and how that goes.
struct Occasion {
    double errors = 0;
    double checkpoint = 0;
    double autograder = 0;
};

struct Line {
    Lines pieces;
    std::string text; ///< Without its figures.
    bool is_known = true;
    bool is_for_scripts = false;
};

class ScoreReader {
public:
    explicit ScoreReader(const CProgram& driver) : walk_(walk_driver(driver)) {}

    std::optional<DriverScore> read() {
        const auto score = lines_on({}, false);
        const auto checkpoint = lines_on({.checkpoint = 1}, false);
        const auto invalid = lines_on({.errors = 1}, false);
        if (!score || last_figure(*score).empty() || !invalid)
            return std::nullopt;
        DriverScore read{.score = *score,
                         .checkpoint_score = checkpoint.value_or(Lines()),
                         .invalid_score = *invalid,
                         .script = lines_on({.autograder = 1}, true).value_or(Lines())};
        Formulas named{{"index", Expression::named(last_figure(*score))},
                       {"points", Expression::named(points_of(read))},
                       {"util_part", Expression::number(0)},
                       {"throughput_part", Expression::number(0)}};
        if (const Symbolic index = walk_.variables["perfindex"]; index && !index->is_number()) {
            const Symbolic early = walk_.variables["perfindex_checkpoint"];
            const bool has_flag = early && last_figure(read.checkpoint_score) != last_figure(*score);
            named[0].expression =
                has_flag ? *combine("?", {Expression::named("checkpoint"), early, index}) : *index;
            read.names_its_index = true;
        }
        for (std::size_t at = 0; at + 1 < score->size(); ++at)
            for (const auto& [part, label] : {std::pair{2, " (util)"}, {3, " (thru)"}})
                if (!(*score)[at].figure.empty() && (*score)[at + 1].text.starts_with(label))
                    named[part].expression = Expression::named((*score)[at].figure);
        read.results = needed_steps(named, read);
        return read;
    }

private:
    static std::string last_figure(const Lines& lines) {
        const auto last = std::find_if(lines.rbegin(), lines.rend(),
                                       [](const auto& piece) { return !piece.figure.empty(); });
        return last == lines.rend() ? "" : last->figure;
    }

    /// What an autograder would be told, else the last figure that a student sees.
    static std::string points_of(const DriverScore& read) {
        for (std::size_t at = 0; at + 1 < read.script.size(); ++at)
            if (contains(read.script[at].text, "\"scores\"") && !read.script[at + 1].figure.empty())
                return read.script[at + 1].figure;
        return last_figure(read.score);
    }

    /// Nothing if the answer depends on the allocator's figures.
    [[nodiscard]] std::optional<bool> holds(const Symbolic& condition, const Occasion& occasion) const {
        constexpr double some_traces = 11;
        const std::map<std::string, double> flags{{"errors", occasion.errors},
                                                  {"checkpoint", occasion.checkpoint},
                                                  {"autograder", occasion.autograder},
                                                  {"traces", some_traces}};
        const Symbolic value = !condition ? condition : substitute(*condition, [&](const Expression& part) {
            return flags.contains(part.name) ? Symbolic(Expression::number(flags.at(part.name)))
                                             : std::nullopt;
        });
        return value ? std::optional(value->value != 0) : std::nullopt;
    }

    /// Where a score picks one of several lines that differ only in their number, they become one line.
    [[nodiscard]] std::vector<Printing> as_printed(const Occasion& occasion) const {
        std::vector<Printing> printed;
        std::string choice; // The words of the last line, if it is one of several.
        for (Printing printing : walk_.printed) {
            const std::string before = std::exchange(choice, "");
            const std::size_t start = printing.format.find_first_of("%0123456789");
            if (!printing.condition || holds(printing.condition, occasion) || start == not_found ||
                printing.arguments.size() > 1) {
                printed.push_back(printing);
                continue;
            }
            const std::size_t end = printing.format.find_first_not_of(
                printing.format[start] == '%' ? "%0123456789.ldf" : "0123456789", start);
            const std::string number = printing.format.substr(start, end - start);
            choice = std::string(printing.format).erase(start, number.size());
            if (printing.arguments.empty()) {
                printing.arguments = {
                    Expression::number(static_cast<double>(parse_count(number).value_or(0)))};
                printing.format.replace(start, number.size(), "%.0f");
            }
            if (choice != before) {
                printed.push_back(printing);
                continue;
            }
            Printing& merged = printed.back();
            merged.arguments[0] =
                combine("?", {printing.condition, printing.arguments[0], merged.arguments[0]});
            merged.format = number[0] == '%' ? printing.format : merged.format;
            merged.condition = Expression::number(1);
        }
        return printed;
    }

    /// The lines about the score, or those for scripts. Nothing if one of them cannot be followed.
    std::optional<Lines> lines_on(const Occasion& occasion, bool for_scripts) {
        std::vector<Line> lines(1);
        for (const Printing& printing : as_printed(occasion)) {
            const std::optional<bool> happens = holds(printing.condition, occasion);
            if (!happens && speaks_of_score(printing.format) && contains(printing.format, "%"))
                return std::nullopt;
            if (happens.value_or(false))
                add(printing, holds(printing.condition, {occasion.errors, occasion.checkpoint, 0}) != true,
                    lines);
        }
        Lines chosen;
        for (const Line& line : lines) {
            if (line.is_for_scripts != for_scripts || (!for_scripts && !speaks_of_score(line.text)))
                continue;
            if (!line.is_known)
                return std::nullopt;
            if (!chosen.empty())
                chosen.push_back({"\n"});
            append(chosen, line.pieces);
        }
        return chosen;
    }

    void add(const Printing& printing, bool for_scripts, std::vector<Line>& lines) {
        const std::string& format = printing.format;
        std::size_t argument = 0;
        for (std::size_t at = 0; at < format.size(); ++at) {
            Line& line = lines.back();
            line.is_for_scripts |= for_scripts;
            if (format[at] == '\n') {
                lines.emplace_back();
            } else if (format[at] == '%' && format[at + 1] != '%') {
                const std::size_t end =
                    std::min(format.find_first_not_of("0123456789.lz", at + 1), format.size());
                add_figure(format.substr(at + 1, end - at),
                           argument < printing.arguments.size() ? printing.arguments[argument] : std::nullopt,
                           line);
                ++argument;
                at = end;
            } else {
                at += format[at] == '%' ? 1 : 0;
                add_text(format.substr(at, 1), line);
            }
        }
    }

    static void add_text(const std::string& text, Line& line) {
        if (line.pieces.empty() || !line.pieces.back().figure.empty())
            line.pieces.emplace_back();
        line.pieces.back().text += text;
        line.text += text;
    }

    /// `conversion` is what follows the `%`, as in "5.1f".
    void add_figure(const std::string& conversion, const Symbolic& value, Line& line) {
        if (!value || conversion.empty() || !contains("diuf", conversion.substr(conversion.size() - 1))) {
            line.is_known = false;
            return;
        }
        const Strings sizes = split(conversion.substr(0, conversion.find_first_not_of("0123456789.")), '.');
        const auto width = std::min<std::uint64_t>(parse_count(sizes[0]).value_or(0), 99);
        const std::uint64_t precision = sizes.size() > 1 ? parse_count(sizes[1]).value_or(0) : 6;
        const auto decimals = conversion.ends_with('f') ? std::min<std::uint64_t>(precision, 17) : 0;
        const std::string format = formatted("{}.{}f", width != 0 ? std::to_string(width) : "", decimals);
        if (value->is_number())
            return add_text(filled_in("{value:" + format + "}", {{"value", value->value}}), line);
        const auto [name, is_new] =
            shown_.try_emplace(format_expression(*value), formatted("_shown_{}", shown_.size() + 1));
        if (is_new)
            walk_.steps.push_back({name->second, *value});
        line.pieces.push_back({format, name->second});
    }

    /// `named`, after the steps that they or the lines rest on.
    [[nodiscard]] Formulas needed_steps(const Formulas& named, const DriverScore& read) const {
        std::set<std::string> needed;
        for (const Lines* lines : {&read.score, &read.checkpoint_score, &read.invalid_score, &read.script})
            for (const auto& piece : *lines)
                needed.insert(piece.figure);
        Formulas all = walk_.steps;
        append(all, named);
        Formulas kept;
        ranges::reverse(all);
        for (const Formula& step : all) {
            if (!needed.contains(step.name) && step.name[0] == '_')
                continue;
            step.expression.visit([&](const Expression& part) { needed.insert(part.name); });
            kept.insert(kept.begin(), step);
        }
        // The score for scripts is the one that counts.
        if (needed.contains("autograder"))
            kept.insert(kept.begin(), {"autograder", Expression::number(1)});
        return kept;
    }

    DriverWalk walk_;
    std::map<std::string, std::string> shown_; ///< The name of each printed formula.
};

} // namespace

std::optional<DriverScore> read_driver_score(const CProgram& driver) {
    return ScoreReader(driver).read();
}

std::string template_of(const Lines& lines, const std::function<std::string(const std::string&)>& field_of) {
    std::string text;
    for (const auto& [words, figure] : lines)
        text += figure.empty() ? replace_all(replace_all(printable_lines(words), "{", "{{"), "}", "}}")
                               : "{" + field_of(figure) + ":" + words + "}";
    return text;
}

Settings settings_for(const DriverScore& score) {
    const auto as_it_is = [](const std::string& figure) { return figure; };
    Settings settings{{"score.partial", true},
                      {"output.score", template_of(score.score, as_it_is)},
                      {"output.checkpoint_score", template_of(score.checkpoint_score, as_it_is)},
                      {"output.invalid_score", template_of(score.invalid_score, as_it_is)},
                      {"rubric.correctness_points", 0.0},
                      {"rubric.index_points", 100.0},
                      {"rubric.index_bonus", 0.0}};
    if (!score.script.empty())
        set(settings, "output.script", template_of(score.script, as_it_is));
    for (const Formula& result : score.results)
        set(settings, "results." + result.name, format_expression(result.expression));
    return settings;
}

} // namespace mdriver
