#include "mdriver/grade/feedback.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/judge/score.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/layout_text.hpp"
#include "mdriver/report/run_text.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {

Report for_student(Report report, const Assignment& assignment) {
    for (std::size_t at = 0; at < report.traces.size(); ++at) {
        TraceReport& trace = report.traces[at];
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
                 .util = trace.util,
                 .secs = trace.secs ? Figure(*trace.secs / static_cast<double>(trace.ops)) : std::nullopt};
        const auto conceal = [&](Finding& finding) {
            if (finding.trace == at)
                finding = {.kind = finding.kind,
                           .severity = finding.severity,
                           .message = formatted("{}; the details of a hidden trace are not shown",
                                                name_of(finding.kind)),
                           .trace = at};
        };
        std::for_each(report.findings.begin(), report.findings.end(), conceal);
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
                       "utilization depends on the exact sizes in the traces"};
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

} // namespace

std::string format_feedback(const Report& report, const Assignment& assignment, const std::string& note) {
    const Course& course = assignment.course;
    std::string text = formatted("{}\nScore: {:.2f} of {:g}\n", course.title, report.points,
                                 most_points(course, report.traces.size()));
    text += describe_rubric(course, report.traces.size());
    text += format_team(report.team) + (note.empty() ? "" : "Note: " + defuse(note) + ".\n");
    Rows rows{{"trace", "valid", "util", "Kops"}};
    for (const TraceReport& trace : report.traces)
        rows.push_back({trace.name, trace.valid ? "yes" : "no", format_figure(trace.util, 100, 1, "%"),
                        format_figure(trace.kops(), 1, 0)});
    if (report.valid)
        rows.push_back({"all that count", "", format_figure(report.util, 100, 1, "%"),
                        format_figure(report.kops, 1, 0)});
    if (report.built)
        text += "\n" + format_table(rows) + "\n";
    text += format_score_lines(course.layout, report, {assignment.options.checkpoint});
    if (report.penalty > 0)
        text += formatted("Global variables cost {:g} points of the index.\n", report.penalty);
    for (const std::string& remark : notes_of(report))
        text += "Note: " + defuse(remark) + ".\n";
    text += format_findings(report, {.errors_name_the_file = true});
    if (!report.compiler_output.empty())
        text += "\nThe compiler said:\n" + defuse(report.compiler_output);
    if (const std::string output = report.output(); !output.empty())
        text += "\nThe allocator printed:\n" + defuse(output.substr(0, course.limits.output)) + "\n";
    return text;
}

std::string format_no_feedback(const Assignment& assignment, Standing standing, const std::string& note) {
    return formatted("{}\nNot graded ({}): {}.\n", assignment.course.title, name_of(standing),
                     standing == Standing::error ? "the grader failed, which is no fault of this submission"
                                                 : defuse(note));
}

} // namespace mdriver
