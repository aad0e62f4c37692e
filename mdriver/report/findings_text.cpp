#include "mdriver/report/findings_text.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

std::string place_of(const Finding& finding, const Report& report, const Layout& layout) {
    if (!finding.trace)
        return "";
    const std::string trace = layout.errors_name_the_file ? printable(report.traces[*finding.trace].path)
                                                          : std::to_string(*finding.trace);
    return finding.line == 0 ? formatted(" [trace {}]", trace)
                             : formatted(" [trace {}, line {}]", trace, finding.line);
}

} // namespace

std::string full_message(const Finding& finding) {
    std::string text = finding.message;
    for (const std::string& detail : finding.details)
        text += "\n  " + detail;
    for (const std::string& line : finding.explanation.cause)
        text += (&line == finding.explanation.cause.data() ? "\n  cause: " : "\n    ") + line;
    for (const Suspect& suspect : finding.explanation.suspects)
        text += formatted("\n  {} {}:{} in {}, which {}{}",
                          &suspect == finding.explanation.suspects.data() ? "look at:" : "or at:  ",
                          fs::path(suspect.at.file).filename().string(), suspect.at.line, suspect.at.function,
                          suspect.why, suspect.code.empty() ? "" : "\n      " + suspect.code);
    for (const Strings* hints : {&finding.guesses, &finding.hints})
        for (const std::string& hint : *hints)
            text += "\n  hint: " + hint;
    return text;
}

Strings notes_of(const Report& report) {
    Strings notes = report.notes;
    for (const TraceMeasurement& trace : report.traces)
        append(notes, trace.notes);
    if (const auto& failure = report.at_other_width) {
        const int bits = report.bits == 64 ? 32 : 64;
        std::string text =
            formatted("at {} bits{}: {}", bits, place_of(*failure, report, {}), failure->message);
        for (const std::string& detail : failure->details)
            text += "; " + detail;
        notes.push_back(formatted("{}. That may be a real bug, which --bits {} explains", text, bits));
    }
    return notes;
}

std::string format_findings(const Report& report, const Layout& layout, Colours colours) {
    std::string text;
    const Findings& all = report.findings;
    for (auto finding = all.begin(); finding != all.end(); ++finding) {
        const auto is_same = [&](const Finding& other) {
            return other.trace && finding->trace && is_same_fault(other, *finding);
        };
        const bool is_error = finding->severity == Severity::error;
        const bool repeats = std::any_of(all.begin(), finding, is_same);
        if (repeats && !is_error)
            continue;
        text += is_error ? colours.red("ERROR") : colours.yellow("WARNING");
        text += defuse(formatted("{}: {}\n", place_of(*finding, report, layout),
                                 repeats ? finding->message : full_message(*finding)));
        if (const auto more = std::count_if(finding + 1, all.end(), is_same); more > 0 && !is_error)
            text += formatted("  the same happens on {}\n", count_of(more, "other trace"));
    }
    return text;
}

} // namespace mdriver
