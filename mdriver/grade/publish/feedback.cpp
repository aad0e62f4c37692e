#include "mdriver/grade/publish/feedback.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/advice_text.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/layout_text.hpp"
#include "mdriver/report/run_text.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/roster/gradebook.hpp"
#include "mdriver/score/score.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {

namespace {

/// The points are those of the whole score, so this needs the report before anything is concealed.
std::string advice_for_student(Report report, const Assignment& assignment) {
    if (!assignment.options.advice || !report.valid())
        return "";
    for (std::size_t at = assignment.options.open_traces; at < report.traces.size(); ++at)
        report.traces[at].account.reset();
    if (ranges::none_of(report.traces, [](const auto& trace) { return trace.account.has_value(); }))
        return "";
    return formatted("\nWhere the points went{}:\n",
                     assignment.public_traces < report.traces.size() ? ", on the public traces" : "") +
           format_advice(report, advise(report, assignment.course));
}

} // namespace

Report for_student(Report report, const Assignment& assignment) {

    for (std::size_t at = 0; at < report.traces.size(); ++at) {
        TraceMeasurement& trace = report.traces[at];
        if (at < assignment.public_traces && !assignment.course.twins.scored) {
            trace.path = trace.name;
            continue;
        }
        const std::string name = at < assignment.public_traces
                                     ? "twin of " + trace.name
                                     : formatted("hidden trace {}", at - assignment.public_traces + 1);
        // One request in the same time a request keeps the Kops and hides the count.
        trace = {.name = name,
                 .path = name,
                 .weight = trace.weight,
                 .ops = 1,
                 .valid = trace.valid,
                 .plain_util = trace.plain_util,
                 .secs = trace.secs ? Figure(*trace.secs / static_cast<double>(trace.ops)) : std::nullopt};
        report.score.traces[at].results.clear();
        const auto conceal = [&](Finding& finding) {
            if (finding.trace == at)
                finding = {.kind = finding.kind,
                           .severity = finding.severity,
                           .message = formatted("{}; the details of a hidden trace are not shown",
                                                name_of(finding.kind)),
                           .trace = at};
        };
        ranges::for_each(report.findings, conceal);
        if (report.at_other_width)
            conceal(*report.at_other_width);
    }
    // Whether to tell a student of this is the teacher's decision.
    std::erase_if(report.findings, [](const Finding& finding) {
        return finding.kind == Kind::trace_tuned && finding.severity != Severity::error;
    });

    for (Finding& finding : report.findings)
        if (finding.kind == Kind::trace_tuned)
            finding = {finding.kind, finding.severity,
                       "its score depends on the exact requests of the traces"};
    return report;
}

namespace {

std::string describe_rubric(const Course& course, std::size_t traces) {
    if (const Formula* own = find_formula(course.scoring.results, "points"))
        return formatted("The points are the course's own result: {}.\n", format_expression(own->expression));
    const Rubric& rubric = course.rubric;
    const double for_valid = most_points(course, traces) - rubric.index_points;
    const std::string index =
        rubric.index_bonus > 0 ? formatted("(index + {:g})", rubric.index_bonus) : "index";
    return formatted("Of these, {}{:g} go by {} / 100.\n",
                     for_valid > 0 ? formatted("{:g} are shared among the traces, and ", for_valid) : "",
                     rubric.index_points, index);
}

std::string sum_line(char sign, double points, const std::string& why) {
    return formatted("  {} {:7.2f}  {}\n", sign, points, defuse(why));
}

std::string format_earned(const Report& report, const Course& course) {
    const double points = to_cents(report.score.points);
    if (find_formula(course.scoring.results, "points") != nullptr)
        return sum_line(' ', points, "by the course's formula");
    const Rubric& rubric = course.rubric;
    const double each =
        rubric.points_per_trace + rubric.correctness_points / static_cast<double>(report.traces.size());
    const double for_valid = to_cents(each * static_cast<double>(report.valid_traces()));
    std::string index = formatted("index {:.2f}", report.score.index.total);
    if (report.score.penalty > 0)
        index += formatted(" - {:g} for {}", report.score.penalty,
                           has_kind(report.findings, Kind::giant_failed) ? "the emulated heap" : "globals");
    if (rubric.index_bonus > 0)
        index += formatted(" + {:g}", rubric.index_bonus);
    const std::string why =
        report.valid_traces() == 0
            ? "for the index, as no trace is valid"
            : formatted("for {:g} x ({}) / 100{}", rubric.index_points, index,
                        report.score.index.total - report.score.penalty + rubric.index_bonus > 100
                            ? ", capped"
                            : "");
    if (each == 0)
        return sum_line(' ', points, why);
    return sum_line(' ', for_valid,
                    formatted("for {} of {} traces valid", report.valid_traces(), report.traces.size())) +
           sum_line('+', points - for_valid, why);
}

/// The steps from the points that were earned to the score.
std::string format_steps(const Mark& mark) {
    std::string text;
    double sum = mark.points.value_or(0);
    const auto step = [&](double points, const std::string& why) {
        sum += points;
        text += sum_line(points < 0 ? '-' : '+', std::abs(points), why);
    };
    if (mark.made_up > 0)
        step(mark.made_up, "to the points that it had before a regrade");
    if (mark.late_penalty > 0)
        step(-mark.late_penalty,
             formatted("for {} late: {}", count_of(mark.lateness.days, "day"), mark.lateness.dates));
    if (mark.set_score)
        step(*mark.set_score - sum, formatted("as the teacher set the score to {:.2f}", *mark.set_score));
    for (const Decision& decision : mark.score ? mark.adjustment.all() : Decisions())
        if (const double added = parse_decimal(decision.value).value_or(0); decision.what == What::add)
            step(added,
                 formatted("as the teacher {} {:g}", added < 0 ? "took off" : "added", std::abs(added)));
    if (mark.score && !is_same_score(*mark.score, sum))
        step(*mark.score - sum, *mark.score == 0 && sum < 0
                                    ? "as no score is below 0"
                                    : "to the score that was given before, until the teacher has looked");
    if (mark.score)
        text += sum_line('=', *mark.score, "in all");
    if (!mark.extension.empty())
        text += formatted("Your due date is {}.\n", defuse(mark.extension));
    for (const std::string& comment : mark.adjustment.comments())
        text += "Comment: " + defuse(comment) + "\n";
    return text;
}

std::string format_score(const Mark& mark, const Assignment& assignment) {
    if (mark.is_replaced)
        return "This hand-in does not count, since another takes its place.\n";
    return mark.score ? formatted("Score: {:.2f} of {:g}\n", *mark.score, assignment.most_points())
                      : "The teacher has yet to settle the score.\n";
}

std::string format_name(const std::string& name) {
    return name.empty() ? "" : "For: " + defuse(printable(name)) + "\n";
}

} // namespace

std::string format_sum(const Report* report, const Assignment& assignment, const Mark& mark,
                       const std::string& name) {
    const Course& course = assignment.course;
    return format_score(mark, assignment) + format_name(name) +
           (report != nullptr
                ? describe_rubric(course, report->traces.size()) + format_earned(*report, course)
                : "") +
           format_steps(mark);
}

std::string format_feedback(const Report& whole, const Assignment& assignment, const std::string& note,
                            const Mark& mark, const std::string& name) {
    const Course& course = assignment.course;
    const Report report = for_student(whole, assignment);
    std::string text = course.title + "\n" + format_sum(&report, assignment, mark, name);
    text += format_team(report.team) + (note.empty() ? "" : "Note: " + defuse(note) + ".\n");
    Rows rows{{"trace", "valid", "util", "Kops"}};
    for (std::size_t at = 0; at < report.traces.size(); ++at) {
        const TraceMeasurement& trace = report.traces[at];
        rows.push_back({trace.name, trace.valid ? "yes" : "no",
                        format_figure(report.score.traces[at].util, 100, 1, "%"),
                        format_figure(trace.kops(), 1, 0)});
    }
    if (report.valid())
        rows.push_back({"all that count", "", format_figure(report.score.util, 100, 1, "%"),
                        format_figure(report.score.kops, 1, 0)});
    if (report.built)
        text += "\n" + format_table(rows) + "\n";
    text += format_score_lines(course.layout, report);
    if (report.score.penalty > 0)
        text += formatted("{} {:g} points of the index.\n", reason_for_penalty(report), report.score.penalty);
    for (const std::string& remark : notes_of(report))
        text += "Note: " + defuse(remark) + ".\n";
    text += format_findings(report, {.errors_name_the_file = true}) + advice_for_student(whole, assignment);
    if (!report.compiler.empty())
        text += "\nIt was built with " + defuse(report.compiler) + ".\n";
    if (!report.compiler_output.empty())
        text += "\nThe compiler said:\n" + defuse(report.compiler_output);
    if (const std::string output = report.output(); !output.empty())
        text += "\nThe allocator printed:\n" + defuse(output.substr(0, course.limits.output)) + "\n";
    return text;
}

std::string format_no_feedback(const Assignment& assignment, Standing standing, const std::string& note,
                               const Mark& mark, const std::string& name) {
    return formatted("{}\nNot graded ({}): {}.\n", assignment.course.title, name_of(standing),
                     standing == Standing::error ? "the grader failed, which is no fault of this submission"
                                                 : defuse(note)) +
           (mark.score ? format_sum(nullptr, assignment, mark, name) : format_name(name));
}

} // namespace mdriver
