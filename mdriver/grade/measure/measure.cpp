#include "mdriver/grade/measure/measure.hpp"

#include "mdriver/grade/measure/adoption.hpp"
#include "mdriver/grade/measure/conditions.hpp"
#include "mdriver/grade/measure/grader.hpp"
#include "mdriver/score/score.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/compiler.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace mdriver {
namespace {

Summary summary_of(const Report& report) {
    Summary summary{.points = to_cents(report.score.points),
                    .index = report.score.index.total,
                    .valid_traces = report.valid_traces(),
                    .traces = report.traces.size(),
                    .tuned_gain = report.tuned_gain,
                    .team = report.team,
                    .withheld = report.withheld,
                    .concerns = report.concerns};
    if (report.valid()) {
        summary.util = report.score.util;
        summary.kops = report.score.kops;
        summary.relative = report.score.relative;
    }
    for (const Finding& finding : report.findings)
        if (!is_one_of(name_of(finding.kind), summary.faults))
            summary.faults.emplace_back(name_of(finding.kind));
    const auto is_missed = [](const Finding& finding) {
        return finding.severity == Severity::error &&
               contains(join(finding.details, " "), stock_driver_misses);
    };
    if (const auto missed = static_cast<std::size_t>(ranges::count_if(report.findings, is_missed));
        missed > 0)
        summary.stock_passes = missed == report.errors() ? "all" : "some";
    return summary;
}

bool lacks_explanations(const StoredMeasurement& stored) {
    const Findings& all = stored.measured.findings;
    const auto could_have_one = [](const Finding& finding) {
        return has_trait(finding.kind, Trait::starts_in_heap);
    };
    return !stored.has_explanations && ranges::any_of(all, could_have_one) &&
           ranges::all_of(all, [](const Finding& finding) { return finding.explanation.empty(); });
}

class Measurer {
public:
    Measurer(const std::vector<HandIn>& hand_ins, const Assignment& assignment, const GradingFolder& folder)
        : hand_ins_(hand_ins), assignment_(assignment), folder_(folder),
          limits_(limits_of(assignment.course)),
          has_fixed_thresholds_(has_fixed_thresholds(assignment.course.scoring)), result_{
                                                                                      std::vector<Measured>(
                                                                                          hand_ins.size())} {}

    MeasuredClass run(int number, const MeasuringHooks& hooks) {
        std::vector<std::size_t> waiting;
        for (std::size_t at = 0; at < hand_ins_.size(); ++at) {
            if (hand_ins_[at].standing != Standing::graded)
                continue;
            if (const auto stored =
                    hand_ins_[at].regraded == number ? std::nullopt : find_usable(hand_ins_[at]))
                accept(at, *stored);
            else
                waiting.push_back(at);
        }
        if (!waiting.empty())
            run_all(waiting, hooks);
        warn_of_mixtures();
        return std::move(result_);
    }

private:
    [[nodiscard]] std::optional<StoredMeasurement> find_usable(const HandIn& hand_in) const {
        auto stored = folder_.find_measurement(hand_in, assignment_.conditions);
        if (!stored)
            stored = adopt_older_measurement(hand_in, assignment_, folder_);
        // Other limits can only matter to what did not keep within the old ones.
        if (!stored || (needs_libc(assignment_.course.scoring) && !stored->has_libc) ||
            (stored->limits != limits_ && stored->measured.errors() > 0))
            return std::nullopt;
        return stored;
    }

    void accept(std::size_t at, const StoredMeasurement& measurement) {
        result_.hand_ins[at].summary = summary_of(report_on(measurement.measured, assignment_.course));
        without_advice_ +=
            assignment_.options.advice && !measurement.has_advice && measurement.measured.errors() == 0 ? 1
                                                                                                        : 0;
        with_fewer_checks_ += measurement.method == 2 ? 1 : 0;
        if (measurement.method == 1) {
            ++by_older_release_;
            return;
        }
        without_suspects_ += assignment_.course.rules.suspects && lacks_explanations(measurement) ? 1 : 0;
        compilers_.insert(measurement.compiler);
        on_other_terms_ += has_fixed_thresholds_ && !measurement.is_on_stock_terms ? 1 : 0;
    }

    void run_all(std::span<const std::size_t> waiting, const MeasuringHooks& hooks) {
        hooks.before_running();
        hooks.progress(formatted("graded 0 of {}", waiting.size()));
        const Grader grader(assignment_);
        is_compiler_too_old_ =
            assignment_.course.header_set == "2016" && !c_compiler(assignment_.compiler).folds_constants();
        const std::string compiler = Digest().add(c_compiler(assignment_.compiler).identity()).hex();
        // Enough that few cores idle at the end of a batch, and few enough that a kill loses little.
        const std::size_t batch_size = std::size_t{4} * assignment_.options.threads;
        for (std::size_t first = 0; first < waiting.size(); first += batch_size) {
            std::vector<SourceFiles> batch;
            for (const std::size_t at : waiting.subspan(first, std::min(batch_size, waiting.size() - first)))
                batch.push_back(folder_.sources_of(hand_ins_[at]));
            grader.grade(batch, [&](std::size_t place, const Verdict& verdict) {
                const std::size_t at = waiting[first + place];
                result_.hand_ins[at] = {.fault = verdict.fault, .is_fresh = true};
                if (verdict.measured) {
                    const StoredMeasurement measurement{StoredMeasurement::current_method,
                                                        compiler,
                                                        limits_,
                                                        has_fixed_thresholds_,
                                                        needs_libc(assignment_.course.scoring),
                                                        assignment_.options.advice,
                                                        true,
                                                        *verdict.measured};
                    folder_.store_measurement(hand_ins_[at], assignment_.conditions, measurement);
                    accept(at, measurement);
                }
                hooks.progress(formatted("graded {} of {}", first + place + 1, waiting.size()));
            });
        }
    }

    void warn_of_mixtures() {
        const auto warn = [&](const std::string& what) {
            result_.warnings.push_back(what + "; `--regrade all` measures everyone alike");
        };
        if (by_older_release_ > 0)
            warn(formatted("an older mdriver measured {}. It failed some harmless habits{}",
                           count_of(by_older_release_, "submission"),
                           has_fixed_thresholds_
                               ? ", and its Kops were on other terms than the course's own driver's"
                               : ""));
        if (with_fewer_checks_ > 0)
            warn(formatted("an older mdriver measured {}, and looked for fewer tricks",
                           count_of(with_fewer_checks_, "submission")));
        if (on_other_terms_ > 0)
            warn(formatted(
                "the Kops of {} date from before the course had thresholds in Kops, and are on other "
                "terms than its own driver's",
                count_of(on_other_terms_, "submission")));
        if (without_advice_ > 0)
            warn(formatted("the feedback for {} has no advice, as rules.advice did not ask for it then",
                           count_of(without_advice_, "submission")));
        if (without_suspects_ > 0)
            warn(formatted("the feedback for {} names no suspects, which an older mdriver stored only while "
                           "rules.suspects was on",
                           count_of(without_suspects_, "submission")));
        if (is_compiler_too_old_)
            result_.warnings.push_back(formatted("{} {}; grade with a newer compiler",
                                                 c_compiler(assignment_.compiler).version(),
                                                 old_compiler_warning));
        if (compilers_.size() > 1)
            warn(formatted("the class was built with {} different compilers", compilers_.size()));
    }

    const std::vector<HandIn>& hand_ins_;
    const Assignment& assignment_;
    const GradingFolder& folder_;
    std::string limits_;
    bool has_fixed_thresholds_;
    MeasuredClass result_;
    std::size_t by_older_release_ = 0;
    std::size_t with_fewer_checks_ = 0;
    std::size_t on_other_terms_ = 0;
    std::size_t without_advice_ = 0;
    std::size_t without_suspects_ = 0;
    std::set<std::string> compilers_;
    bool is_compiler_too_old_ = false;
};

} // namespace

MeasuredClass measure(const std::vector<HandIn>& hand_ins, int run, const Assignment& assignment,
                      const GradingFolder& folder, const MeasuringHooks& hooks) {
    return Measurer(hand_ins, assignment, folder).run(run, hooks);
}

Report scored_report(const HandIn& hand_in, const Assignment& assignment, const GradingFolder& folder) {
    auto stored = folder.find_measurement(hand_in, assignment.conditions);
    if (!stored)
        throw MachineError(
            formatted("{} has gone", folder.measurement_file(hand_in, assignment.conditions).string()));
    return report_on(std::move(stored->measured), assignment.course);
}

double to_cents(double points) {
    return std::round(100 * points) / 100;
}

} // namespace mdriver
