#include "mdriver/report/run_text.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/layout_text.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::string format_verdicts(const Report& report) {
    std::string text;
    for (const TraceMeasurement& trace : report.traces)
        text += formatted("\ncorrectness check finished, by running tracefile \"{}\".\n => {}.\n\n",
                          defuse(printable(trace.path)), trace.valid ? "correct" : "incorrect");
    return text;
}

std::string format_doubt(const Report& report, const TextOptions& options) {
    return report.score.doubt.empty()
               ? ""
               : options.colours.yellow("Warning") + ": " + defuse(report.score.doubt) + ".\n";
}

std::string format_score(const Report& report, Figure libc_kops, const Course& course,
                         const TextOptions& options) {
    const Layout& layout = course.layout;
    std::string text;
    if (uses_reference(course.scoring))
        text += formatted("Reference throughput: {:.0f} Kops, from {}\n", report.score.curve.reference_kops,
                          report.score.curve.reference_source);
    if (options.verbosity > 0 && report.score.curve.unit == SpeedUnit::reference)
        text += format_score_line(layout.targets, report, libc_kops);
    if (libc_kops)
        text += format_score_line(layout.libc, report, libc_kops);
    if (report.score.relative && (options.verbosity > 1 || report.score.curve.unit == SpeedUnit::relative))
        text += formatted("Throughput is {:.3f} times the baseline allocator's{}\n", *report.score.relative,
                          report.counted  ? ", by counted work"
                          : report.spread ? formatted(", with a spread of {:.1f}%", 100 * *report.spread)
                                          : "");
    text += format_score_line(layout.averages, report, libc_kops);
    if (report.score.penalty > 0)
        text += formatted("{} {:g} points of the graded score.\n", reason_for_penalty(report),
                          report.score.penalty);
    return text + format_doubt(report, options) +
           options.colours.bold(trim(format_score_lines(layout, report, libc_kops))) + "\n";
}

} // namespace

std::string format_team(const Strings& team) {
    if (team.empty())
        return "";
    std::string text = formatted("Team Name:{}\nMember 1 :{}:{}\n", printable(team[0]), printable(team[1]),
                                 printable(team[2]));
    if (!team[3].empty() || !team[4].empty())
        text += formatted("Member 2 :{}:{}\n", printable(team[3]), printable(team[4]));
    return defuse(text);
}

std::string format_run(const Report& report, const Report* libc, const Course& course,
                       const TextOptions& options) {
    const Layout& layout = course.layout;
    const Figure libc_kops = libc != nullptr ? libc->score.kops : std::nullopt;
    std::string text = options.team ? format_team(report.team) : "";
    for (const std::string& note : notes_of(report))
        text += formatted("Note: {}.\n", defuse(note));
    if (libc != nullptr)
        text += "\nResults for libc malloc:\n" + format_results(*libc, layout, options.tabs);
    text += format_findings(report, layout, options.colours);
    if (!options.next.empty())
        text += "  next: " + defuse(options.next) + "\n";

    if (!report.withheld.empty())
        text += formatted("Note: `grade` would give no score until a person has looked, because {}.\n",
                          defuse(report.withheld));
    if (!report.timed && !report.is_emulated && report.built)
        text += format_verdicts(report);
    else if ((options.verbosity > 0 || options.tabs) && report.built)
        text += "\nResults for mm malloc:\n" + format_results(report, layout, options.tabs) + "\n";
    if (!report.valid())
        text += format_doubt(report, options) + formatted("Terminated with {} errors\n", report.errors()) +
                (report.timed ? format_score_lines(layout, report, libc_kops) : "");
    else if (report.timed)
        text += format_score(report, libc_kops, course, options);
    else if (report.is_emulated)
        text += formatted(
            "Every trace is valid on the emulated heap{}.\n",
            report.score.util ? formatted(", with a utilization of {:.1f}%", 100 * *report.score.util) : "");
    return options.script ? text + format_score_line(layout.script, report, libc_kops) : text;
}

} // namespace mdriver
