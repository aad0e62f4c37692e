#include "mdriver/report/layout_text.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

/// A line of the table: a trace, or the total.
struct Row {
    std::string number, mark, valid, name;
    Figure util, ops, secs, kops;
    std::size_t util_count = 0;
    std::size_t throughput_count = 0;
    double peak = 0;
    double heap = 0;
    Results results;
};

/// A course's own results outrank the usual fields, unless those are text.
std::vector<Field> with_results(std::vector<Field> fields, const Results& results) {
    for (const auto& [name, value] : results) {
        const auto usual = ranges::find(fields, name, &Field::name);
        if (usual == fields.end())
            fields.push_back({name, value});
        else if (std::holds_alternative<double>(usual->value))
            usual->value = value;
    }
    return fields;
}

Results zeros_for(const Formulas& formulas) {
    Results results;
    for (const Formula& formula : formulas)
        results.emplace_back(formula.name, 0);
    return results;
}

std::string fill(const std::string& line, const Row& row) {
    if (line.empty())
        return "";
    return filled_in(line + "\n", with_results({{"number", row.number},
                                                {"mark", row.mark},
                                                {"valid", row.valid},
                                                {"name", row.name},
                                                {"util", format_figure(row.util, 100, 0, "%")},
                                                {"util1", format_figure(row.util, 100, 1, "%")},
                                                {"ops", format_figure(row.ops, 1, 0)},
                                                {"secs", format_figure(row.secs, 1, 6)},
                                                {"msecs", format_figure(row.secs, 1000, 3)},
                                                {"kops", format_figure(row.kops, 1, 0)},
                                                {"util_count", row.util_count},
                                                {"throughput_count", row.throughput_count},
                                                {"file", fs::path(row.name).filename().string()},
                                                {"peak", row.peak},
                                                {"heap", row.heap}},
                                               row.results));
}

/// A trace that counts for one part of the score shows only that part.
Row table_row(const Report& report, std::size_t number, const Layout& layout) {
    const TraceMeasurement& trace = report.traces[number];
    Row row{std::to_string(number), layout.marks.substr(static_cast<std::size_t>(trace.weight), 1),
            trace.valid ? "yes" : "no", defuse(printable(trace.path))};
    row.peak = static_cast<double>(trace.peak_payload);
    row.heap = static_cast<double>(trace.heap_size.value_or(0));
    row.results = report.score.traces[number].results;
    if (trace.weight != Weight::throughput_only)
        row.util = report.score.traces[number].util;
    if (trace.weight != Weight::util_only) {
        row.ops = trace.ops;
        row.secs = trace.secs;
        row.kops = trace.kops();
    }
    return row;
}

Row total_of(const Report& report) {
    Row total{
        .util = report.score.util, .ops = 0, .kops = report.score.kops, .results = report.score.results};
    for (const TraceMeasurement& trace : report.traces) {
        total.util_count += counts_for_util(trace.weight) ? 1 : 0;
        if (!counts_for_throughput(trace.weight))
            continue;
        ++total.throughput_count;
        total.ops = total.ops.value_or(0) + static_cast<double>(trace.ops);
        if (trace.secs)
            total.secs = total.secs.value_or(0) + *trace.secs;
    }
    return total;
}

std::string format_with_tabs(const Report& report) {
    std::string text = "valid\tthru?\tutil?\tutil\tops\tmsecs\tKops/s\ttrace\n";
    for (std::size_t at = 0; at < report.traces.size(); ++at) {
        const TraceMeasurement& trace = report.traces[at];
        const std::string name = defuse(printable(trace.path));
        text += trace.valid ? formatted("1\t{:d}\t{:d}\t{:.1f}\t{}\t{:.3f}\t{:.0f}\t{}\n",
                                        counts_for_throughput(trace.weight), counts_for_util(trace.weight),
                                        100 * report.score.traces[at].util.value_or(0), trace.ops,
                                        1000 * trace.secs.value_or(0), trace.kops().value_or(0), name)
                            : formatted("no\t\t\t\t\t\t\t{}\n", name);
    }
    if (!report.valid())
        return text;
    const Row total = total_of(report);
    const double percent = 100 * report.score.util.value_or(0);
    return text + formatted("Sum\t{}\t{}\t{:.1f}\t{:.0f}\t{:.2f}\nAvg\t\t\t{:.1f}\t\t\t\n",
                            total.throughput_count, total.util_count,
                            percent * static_cast<double>(total.util_count), total.ops.value_or(0),
                            1000 * total.secs.value_or(0), percent);
}

} // namespace

std::string format_results(const Report& report, const Layout& layout, bool tabs) {
    if (tabs)
        return format_with_tabs(report);
    std::string text = layout.header + "\n";
    for (std::size_t number = 0; number < report.traces.size(); ++number)
        text += fill(report.traces[number].valid ? layout.row : layout.invalid_row,
                     table_row(report, number, layout));
    return text + fill(report.valid() ? layout.total : layout.invalid_total, total_of(report));
}

std::string format_score_line(const std::string& line, const Report& report, Figure timed_libc_kops) {
    if (line.empty())
        return "";
    const Curve& curve = report.score.curve;
    const double unit = curve.unit == SpeedUnit::kops ? 1 : curve.reference_kops;
    const double kops = report.valid() ? report.score.kops.value_or(0) : 0;
    const double libc_kops = timed_libc_kops.value_or(report.score.libc_kops.value_or(0));
    return filled_in(line + "\n",
                     with_results({{"traces", static_cast<double>(report.traces.size())},
                                   {"points", report.score.points},
                                   {"correct", static_cast<double>(report.valid_traces())},
                                   {"percent", report.valid() ? 100 * report.score.util.value_or(0) : 0},
                                   {"kops", kops},
                                   {"util_part", report.score.index.util},
                                   {"throughput_part", report.score.index.throughput},
                                   {"index", report.score.index.total},
                                   {"penalty", 0 - report.score.penalty},
                                   {"score", std::max(0.0, report.score.index.total - report.score.penalty)},
                                   {"min_kops", curve.throughput.low * unit},
                                   {"max_kops", curve.throughput.high * unit},
                                   {"reference_kops", curve.reference_kops},
                                   {"libc_kops", libc_kops},
                                   {"libc_ratio", libc_kops > 0 ? kops / libc_kops : 0},
                                   {"checkpoint", report.is_checkpoint ? "Checkpoint " : ""}},
                                  report.score.results));
}

std::string format_score_lines(const Layout& layout, const Report& report, Figure libc_kops) {
    const bool has_own = report.is_checkpoint && !layout.checkpoint_score.empty();
    return format_score_line(!report.valid() ? layout.invalid_score
                             : has_own       ? layout.checkpoint_score
                                             : layout.score,
                             report, libc_kops);
}

void require_usable_layout(const Course& course) {
    const Layout& layout = course.layout;
    const auto require = [&](const std::string& line, auto use) {
        try {
            use(line);
        } catch (const fmt::format_error& error) {
            throw InputError(formatted("{}: the [output] template {} cannot be filled in: {}",
                                       course.file.string(), quote(line), error.what()));
        }
    };
    const Row row{.results = zeros_for(course.scoring.trace_results)};
    Report report;
    report.score.results = zeros_for(course.scoring.results);
    for (const std::string& line : {layout.row, layout.invalid_row})
        require(line, [&](const std::string& each) { return fill(each, row); });
    for (const std::string& line : {layout.total, layout.invalid_total})
        require(line, [&](const std::string& each) { return fill(each, {.results = report.score.results}); });
    for (const std::string& line : {layout.targets, layout.libc, layout.averages, layout.score,
                                    layout.checkpoint_score, layout.invalid_score, layout.script})
        require(line, [&](const std::string& each) { return format_score_line(each, report); });
}

} // namespace mdriver
