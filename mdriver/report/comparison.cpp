#include "mdriver/report/comparison.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/reasons_text.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <functional>
#include <set>

namespace mdriver {
namespace {

using Reports = std::vector<Report>;

/// A figure, or the word that stands in its place.
struct Cell {
    Figure value;
    std::string instead = "-";
};

/// Its heading, then a cell for each report. What looks the best is marked, unless all look alike.
Strings column(const std::string& heading, const Reports& reports, int decimals,
               const std::function<Cell(const Report&)>& cell_of) {
    Strings cells{heading + " "};
    Figure best;
    for (const Report& report : reports) {
        const Cell cell = cell_of(report);
        cells.push_back(cell.value ? format_figure(cell.value, 1, decimals) : cell.instead);
        best = std::max(best, cell.value);
    }
    const std::string best_text = format_figure(best, 1, decimals);
    const bool all_alike = ranges::count(cells, best_text) == std::ssize(reports);
    for (auto cell = cells.begin() + 1; cell != cells.end(); ++cell)
        *cell += best && *cell == best_text && !all_alike ? "*" : " ";
    return cells;
}

/// Columns that would make a line too long go into a further table.
std::string side_by_side(const std::string& title, const Reports& reports,
                         const std::vector<Strings>& columns) {
    constexpr std::size_t widest = 160;
    Rows names{{title}};
    for (const Report& report : reports)
        names.push_back({report.allocator});
    std::string text;
    Rows rows = names;
    for (const Strings& cells : columns) {
        const std::string so_far = format_table(rows);
        if (rows[0].size() > 1 && so_far.find('\n') + cells[0].size() > widest) {
            text += so_far + "\n";
            rows = names;
        }
        for (std::size_t row = 0; row < rows.size(); ++row)
            rows[row].push_back(cells[row]);
    }
    return text + format_table(rows) + "\n";
}

bool ran_out_of_heap(const Finding& finding) {
    return (finding.kind == Kind::returned_null || finding.kind == Kind::init_failed) &&
           finding.event.value > 0;
}

std::string failure_on(const Report& report, std::size_t trace) {
    for (const Finding& finding : report.findings)
        if (finding.severity == Severity::error && finding.trace.value_or(trace) == trace)
            return ran_out_of_heap(finding) ? "no heap" : std::string(name_of(finding.kind));
    return "-";
}

std::string short_name(const TraceMeasurement& trace) {
    return replace_all(replace_all(trace.name, "-bal.rep", ""), ".rep", "");
}

Figure percent(Figure fraction) {
    return fraction ? Figure(100 * *fraction) : std::nullopt;
}

std::string by_trace_table(const std::string& title, const Reports& reports,
                           Figure (*of)(const Report&, std::size_t trace)) {
    std::vector<Strings> columns;
    for (std::size_t trace = 0; trace < reports[0].traces.size(); ++trace)
        columns.push_back(column(short_name(reports[0].traces[trace]), reports, 0, [&](const Report& report) {
            return Cell{of(report, trace), failure_on(report, trace)};
        }));
    return side_by_side(title, reports, columns);
}

/// An average over only the traces that passed would not be comparable.
std::string totals_table(const Reports& reports) {
    const auto total = [&](const char* heading, int decimals, Figure (*of)(const Report&)) {
        return column(heading, reports, decimals,
                      [&](const Report& report) { return report.valid() ? Cell{of(report)} : Cell{}; });
    };
    Strings valid{"valid"};
    for (const Report& report : reports)
        valid.push_back(formatted("{}/{}", report.valid_traces(), report.traces.size()));
    return side_by_side("Total", reports,
                        {valid,
                         total("util %", 1, [](const Report& report) { return percent(report.score.util); }),
                         total("Kops", 0, [](const Report& report) { return report.score.kops; }),
                         total("relative", 2, [](const Report& report) { return report.score.relative; }),
                         total("index", 1, [](const Report& report) {
                             return report.score.util ? Figure(report.score.index.total) : std::nullopt;
                         })});
}

std::string remarks(const Reports& reports) {
    std::string text = "* marks the best of a column.\n";
    if (!reports.empty() && !reports[0].score.doubt.empty())
        text += "Warning: " + reports[0].score.doubt + ".\n";
    bool any_ran_out = false;
    for (const Report& report : reports) {
        for (const std::string& note : notes_of(report))
            text += "Note: " + note + ".\n";
        std::set<Kind> shown;
        for (const Finding& finding : report.findings) {
            any_ran_out |= ran_out_of_heap(finding);
            if (ran_out_of_heap(finding) || !shown.insert(finding.kind).second)
                continue;
            const std::string place =
                finding.trace ? formatted(" on {}, line {}", report.traces[*finding.trace].name, finding.line)
                              : "";
            text += formatted("{}{}: {}\n", report.allocator, place, full_message(finding));
        }
    }
    return any_ran_out ? text + "\"no heap\": it ran out of heap. --heap-limit raises the limit, as in "
                                "--heap-limit 2G.\n"
                       : text;
}

} // namespace

std::string format_comparison(const Reports& reports, bool by_trace) {
    return defuse(
        by_trace_table("Util %", reports,
                       [](const Report& of, auto at) { return percent(of.score.traces[at].util); }) +
        by_trace_table("Kops", reports, [](const Report& of, auto at) { return of.traces[at].kops(); }) +
        format_reasons(reports, by_trace) + totals_table(reports) + remarks(reports));
}

std::string format_comparison_csv(const Reports& reports) {
    const auto cell = [](Figure value, int decimals) {
        return value ? format_figure(value, 1, decimals) : "";
    };
    Rows rows{
        {"allocator", "trace", "valid", "util", "kops", "index", "ops", "secs", "peak_payload", "heap_size"}};
    append(rows[0], reason_names);
    for (const Report& report : reports) {
        for (std::size_t at = 0; at < report.traces.size(); ++at) {
            const TraceMeasurement& trace = report.traces[at];
            rows.push_back({report.allocator, trace.name, trace.valid ? "yes" : "no",
                            cell(report.score.traces[at].util, 6), cell(trace.kops(), 1), "",
                            std::to_string(trace.ops), cell(trace.secs, 9),
                            std::to_string(trace.peak_payload), cell(trace.heap_size, 0)});
            if (trace.reasons)
                for (const std::uint64_t value : reason_values(*trace.reasons))
                    rows.back().push_back(std::to_string(value));
        }
        rows.push_back({report.allocator, "total", report.valid() ? "yes" : "no"});
        if (report.valid())
            append(rows.back(), {cell(report.score.util, 6), cell(report.score.kops, 1),
                                 cell(report.score.index.total, 2)});
    }
    for (Strings& row : rows)
        row.resize(rows[0].size());
    return format_csv(rows);
}

} // namespace mdriver
