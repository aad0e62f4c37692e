#include "mdriver/grade/publish/autograder.hpp"

#include "mdriver/grade/measure/grader.hpp"
#include "mdriver/grade/publish/feedback.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/runner/watchdog.hpp"
#include "mdriver/support/errors.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace mdriver {
namespace {

/// The feedback gets this much, and the traces' notes share as much again. Autolab and PrairieLearn take 1
/// MB.
constexpr std::size_t most_text = 200 * KiB;

std::string clipped(const std::string& text, std::size_t most) {
    return text.size() <= most ? text : text.substr(0, most) + "\n[the rest is cut]\n";
}

/// The index, the utilization in percent, and Kops.
std::array<double, 3> standings(const std::optional<Report>& report) {
    if (!report || !report->valid())
        return {};
    return {to_cents(report->score.index.total), to_cents(100 * report->score.util.value_or(0)),
            std::round(report->score.kops.value_or(0))};
}

std::string note_on_trace(const Report& report, std::size_t at) {
    const TraceMeasurement& trace = report.traces[at];
    std::string text = trace.valid ? formatted("util {}, {} Kops\n",
                                               format_figure(report.score.traces[at].util, 100, 1, "%"),
                                               format_figure(trace.kops(), 1, 0))
                                   : "";
    for (const Finding& finding : report.findings)
        if (finding.trace == at || (!finding.trace && finding.severity == Severity::error))
            text += full_message(finding) + "\n";
    return clipped(text, most_text / report.traces.size());
}

/// For a platform that has no way to give no score.
std::string feedback_with_zero(const PlatformResult& result) {
    return (result.score ? ""
                         : formatted("{}. The platform must show a number, so it shows 0 until the teacher "
                                     "has given the grade.\n",
                                     no_grade_mark)) +
           clipped(result.feedback, most_text);
}

std::string format_for_gradescope(const PlatformResult& result) {
    const auto [index, util, kops] = standings(result.report);
    Json json{{"score", result.score.value_or(0)},
              {"output", feedback_with_zero(result)},
              {"output_format", "text"},
              {"stdout_visibility", "hidden"},
              {"tests", Json::array()},
              {"leaderboard",
               {{{"name", "Index"}, {"value", index}},
                {{"name", "Util"}, {"value", util}},
                {{"name", "Kops"}, {"value", kops}}}}};
    if (!result.score)
        json.erase("leaderboard");
    for (std::size_t at = 0; result.report && at < result.report->traces.size(); ++at)
        json["tests"].push_back({{"name", result.report->traces[at].name},
                                 {"status", result.report->traces[at].valid ? "passed" : "failed"},
                                 {"output", note_on_trace(*result.report, at)},
                                 {"output_format", "text"},
                                 {"visibility", "visible"}});
    return dump(json);
}

std::string format_for_autolab(const PlatformResult& result) {
    Json json{{"scores", Json::object({{result.problem, result.score.value_or(0)}})}};
    if (result.score)
        json["scoreboard"] = standings(result.report);
    return feedback_with_zero(result) + "\n" + dump(json, -1);
}

// The traces have no points of their own, which its `tests` would need.
std::string format_for_prairielearn(const PlatformResult& result) {
    const std::string feedback = clipped(result.feedback, most_text);
    if (!result.score)
        return dump({{"gradable", false}, {"format_errors", Strings{feedback}}});
    return dump(
        {{"gradable", true},
         {"score", result.most_points > 0 ? std::clamp(*result.score / result.most_points, 0.0, 1.0) : 0.0},
         {"message", formatted("{:.2f} of {:g} points", *result.score, result.most_points)},
         {"output", feedback}});
}

bool met_the_deadline(const Finding& finding) {
    return finding.kind == Kind::timeout && finding.event.value == static_cast<int>(Overrun::deadline);
}

} // namespace

const Autograder& autograder_named(const std::string& name) {
    static const std::array all{
        Autograder{"gradescope", 600, 2400, "the autograder's timeout in the assignment's settings", false,
                   format_for_gradescope},
        Autograder{"autolab", 180, 900, "the autograder's timeout", true, format_for_autolab},
        Autograder{"prairielearn", 30, 600, "externalGradingOptions.timeout in info.json", false,
                   format_for_prairielearn}};
    return *std::find_if(all.begin(), all.end() - 1,
                         [&](const Autograder& each) { return each.name == name; });
}

PlatformResult out_of_time(const Autograder& platform, double seconds) {
    return {formatted(
        "Not graded: it did not finish within the grader's time limit of {:g} s. This is no verdict on the "
        "allocator, though a faster one may fit.\nFor the teacher: raise {}, and make the package again with "
        "the same --time-limit. limits.submission_seconds must allow it too.\n",
        seconds, platform.setting)};
}

std::optional<PlatformResult> grade_in_time(const StudentFiles& student, Assignment assignment,
                                            double seconds_left) {
    PlatformResult result{.most_points = assignment.most_points()};
    if (student.standing != Standing::graded) {
        result.feedback = format_no_feedback(assignment, student.standing, student.note);
        result.score = is_nothing(student.standing) && !student.may_be_elsewhere ? Figure(0) : std::nullopt;
        return result;
    }
    Plan& plan = assignment.plan;
    seconds_left = std::min(seconds_left, plan.course.limits.submission_seconds);
    plan.deadline = seconds_from_now(seconds_left);
    // A trace that hangs is tried up to three times, perhaps on half a core.
    const double for_each_hang = seconds_left / static_cast<double>(assignment.traces.size()) / 10;
    plan.after_hang = std::make_shared<AfterHang>(std::max(0.1, std::floor(10 * for_each_hang) / 10));
    // The platform's share of a core does not grow with the cores that it shows.
    assignment.options.threads = 1;
    assignment.options.twins &= tuning_costs_the_score(assignment.course);

    Verdict verdict;
    Grader(assignment).grade({student.files}, [&](std::size_t, const Verdict& given) { verdict = given; });
    if (!verdict.measured && plan.is_past_deadline())
        return std::nullopt;
    if (!verdict.measured)
        throw MachineError(verdict.fault);
    if (ranges::any_of(verdict.measured->findings, met_the_deadline))
        return std::nullopt;
    const Report report = report_on(std::move(*verdict.measured), assignment.course);
    if (!report.withheld.empty()) {
        // The finding about tuning may name hidden traces.
        result.feedback =
            formatted("Not graded: {}. A person must look at this submission; please tell the teacher.\n",
                      has_kind(report.findings, Kind::trace_tuned)
                          ? "its score depends on the exact requests of the traces"
                          : defuse(report.withheld));
        return result;
    }
    result.report = for_student(report, assignment);
    result.score = to_cents(result.report->score.points);
    result.feedback =
        format_feedback(report, assignment, student.note, {.points = result.score, .score = result.score});
    return result;
}

} // namespace mdriver
