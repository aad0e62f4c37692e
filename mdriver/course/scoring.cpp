#include "mdriver/course/scoring.hpp"

#include "mdriver/support/format.hpp"

#include <set>

namespace mdriver {
namespace {

/// Finds what a formula says that cannot be worked out.
class FormulaChecker {
public:
    FormulaChecker(const Formula& formula, const Scoring& scoring) : formula_(formula), scoring_(scoring) {}

    std::string check() {
        follow(formula_, find_formula(scoring_.trace_results, formula_.name) == &formula_);
        return problem_;
    }

private:
    void follow(const Formula& formula, bool for_trace) {
        if (seen_.insert(&formula).second)
            look(formula.expression, formula, for_trace);
        else if (&formula == &formula_)
            problem_ = "needs its own value, by way of other results";
    }

    void look(const Expression& part, const Formula& within, bool for_trace) {
        if (part.form == Expression::Form::name)
            return look_up(part.name, within, for_trace);
        if (part.form == Expression::Form::call && !is_arithmetic(part) && &within == &formula_) {
            Strings known = function_names();
            append(known, words("mean harmonic geometric sum product lowest highest"));
            if (!is_one_of(part.name, known))
                problem_ = formatted("calls {}, which is no function{}", quote(part.name),
                                     suggestion(part.name, known));
            else if (!is_aggregate(part))
                problem_ =
                    formatted("cannot give {} {}", part.name, count_of(part.operands.size(), "argument"));
            else if (for_trace)
                problem_ = formatted("uses {} for one trace; make that a result of its own", part.name);
        }
        for (const Expression& operand : part.operands)
            look(operand, within, for_trace || is_aggregate(part));
    }

    void look_up(const std::string& name, const Formula& within, bool for_trace) {
        const Formula* of_each = find_formula(scoring_.trace_results, name);
        const Formula* of_run = find_formula(scoring_.results, name);
        const bool is_of_trace = is_one_of(name, trace_figure_names());
        if (for_trace && of_each != nullptr && of_each != &within)
            return follow(*of_each, true);
        if (for_trace && is_of_trace)
            return;
        if (of_run != nullptr && of_run != &within)
            return follow(*of_run, false);
        if (is_one_of(name, run_figure_names()))
            return follow_usual(name);
        if (&within != &formula_)
            return;
        Strings known = run_figure_names();
        for (const Formula& other : scoring_.results)
            known.push_back(other.name);
        problem_ =
            name == within.name ? "needs its own value"
            : is_of_trace || of_each != nullptr
                ? formatted("uses {0}, which each trace has; write mean({0}) or sum({0})", name)
                : formatted("uses {}, which is no figure or result{}", quote(name), suggestion(name, known));
    }

    /// The usual results rest on each other too.
    void follow_usual(const std::string& name) {
        static const std::map<std::string, Strings> needs{{"points", {"index"}},
                                                          {"index", {"util_part", "throughput_part"}},
                                                          {"util_part", {"util"}},
                                                          {"throughput_part", {"kops"}}};
        if (name == "throughput_part" && scoring_.combine == Combine::product)
            if (const Formula* util = find_formula(scoring_.results, "util"))
                follow(*util, false);
        for (const std::string& needed : needs.contains(name) ? needs.at(name) : Strings()) {
            const Formula* own = find_formula(scoring_.results, needed);
            if (own != nullptr)
                follow(*own, false);
            else
                follow_usual(needed);
        }
    }

    const Formula& formula_;
    const Scoring& scoring_;
    std::set<const Formula*> seen_;
    std::string problem_;
};

} // namespace

const Strings& run_figure_names() {
    static const Strings names = words(
        "util kops libc_kops reference_kops relative correct traces errors penalty checkpoint util_part "
        "throughput_part index points");
    return names;
}

const Strings& trace_figure_names() {
    static const Strings names = words("util kops ops secs libc_kops libc_secs peak heap valid weight "
                                       "for_util for_throughput instant_util instructions");
    return names;
}

bool is_aggregate(const Expression& call) {
    const std::size_t count = call.operands.size();
    return is_one_of(call.name, {"mean", "harmonic", "geometric"})
               ? count == 1 || count == 2
               : count == 1 && is_one_of(call.name, {"sum", "product", "lowest", "highest"});
}

const Formula* find_formula(const Formulas& formulas, std::string_view name) {
    for (const Formula& formula : formulas)
        if (formula.name == name)
            return &formula;
    return nullptr;
}

bool uses_figure(const Scoring& scoring, std::string_view name) {
    bool used = false;
    for (const Formulas* formulas : {&scoring.results, &scoring.trace_results})
        for (const Formula& formula : *formulas)
            formula.expression.visit([&](const Expression& part) { used |= part.name == name; });
    return used;
}

bool uses_reference(const Scoring& scoring) {
    return scoring.curve.unit == SpeedUnit::reference || uses_figure(scoring, "reference_kops");
}

bool has_fixed_thresholds(const Scoring& scoring) {
    const Curve& curve = scoring.curve;
    return !scoring.counted &&
           (uses_reference(scoring) ? curve.reference_kops != 0 : curve.unit == SpeedUnit::kops);
}

bool needs_libc(const Scoring& scoring) {
    return uses_figure(scoring, "libc_kops") || uses_figure(scoring, "libc_secs");
}

std::string problem_with(const Formula& formula, const Scoring& scoring) {
    return FormulaChecker(formula, scoring).check();
}

} // namespace mdriver
