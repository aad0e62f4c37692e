#include "mdriver/report/advice_text.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/format.hpp"

#include <nlohmann/json.hpp>

namespace mdriver {
namespace {

/// Less than this prints as 0.0.
constexpr double least_points = 0.05;

std::string paragraph(const std::string& text, std::size_t indent = 0) {
    return wrapped(text, 100, indent);
}

std::string format_gain(const Gain& gain) {
    return gain.points >= least_points || gain.util < 0.005
               ? formatted("{:.1f} points", gain.points)
               : formatted("{:.1f}% of utilization, but no points by itself", 100 * gain.util);
}

bool is_worth_telling(const Gain& gain) {
    return gain.points >= least_points || gain.util >= 0.005;
}

std::string format_cause(const Report& report, const Advice::ByCause& cause, bool verbose) {
    std::string text;
    Strings others;
    for (const Advice::OnTrace& each : cause.traces) {
        const std::string name = printable(report.traces[each.trace].name);
        if (text.empty() || (verbose && is_worth_telling(each.gain)))
            text += paragraph(formatted("{}, {}: {}", name, format_gain(each.gain), each.loss.message), 3);
        else if (each.gain.points >= least_points)
            others.push_back(formatted("{} ({:.1f})", name, each.gain.points));
    }
    return others.empty() ? text : text + paragraph(formatted("Also on {}.", join(others, ", ")), 3);
}

std::string format_util_advice(const Report& report, const Advice& advice, bool verbose, Colours colours) {
    if (!advice.gains_by_util)
        return "A smaller heap earns nothing more.\n";
    std::string text;
    std::size_t number = 0;
    for (const Advice::ByCause& cause : advice.by_cause)
        if (is_worth_telling(cause.gain))
            text += colours.bold(
                        formatted("{}. {}: {}", ++number, name_of(cause.cause), format_gain(cause.gain))) +
                    "\n" + format_cause(report, cause, verbose) + "\n";
    if (text.empty())
        return "No usual change to the heap would earn a tenth of a point.\n";
    return text + "Each figure is what that one change would earn.\n";
}

std::string format_shares(const Report& report) {
    const auto share = [](const TraceMeasurement& trace, std::uint64_t bytes) {
        return static_cast<double>(bytes) /
               static_cast<double>(std::max<std::uint64_t>(trace.heap_size.value_or(0), 1));
    };
    std::vector<const TraceMeasurement*> traces;
    Rows rows{{"% of the heap", "payload"}};
    for (const TraceMeasurement& trace : report.traces) {
        if (trace.account && counts_for_util(trace.weight)) {
            traces.push_back(&trace);
            rows.push_back({printable(trace.name), format_figure(share(trace, trace.peak_payload), 100, 1)});
        }
    }
    for (std::size_t cause = 0; cause < cause_names.size(); ++cause) {
        Strings column{std::string(cause_names[cause])};
        for (const TraceMeasurement* trace : traces) {
            const std::string cell =
                format_figure(share(*trace, trace->account->losses[cause].bytes), 100, 1);
            column.push_back(cell == "0.0" ? "-" : cell);
        }
        if (ranges::count(column, "-") < std::ssize(traces))
            for (std::size_t row = 0; row < rows.size(); ++row)
                rows[row].push_back(column[row]);
    }
    return traces.empty() ? "" : "\n" + format_table(rows);
}

std::string format_limits(const Report& report, const Advice& advice) {
    Strings sentences;
    const bool covers_all = ranges::all_of(report.traces, [](const TraceMeasurement& trace) {
        return trace.account || !counts_for_util(trace.weight);
    });
    if (covers_all && advice.best_util && *advice.best_util < 0.9995)
        sentences.push_back(formatted("No allocator can pass {:.1f}% here, since payloads must be aligned.",
                                      100 * *advice.best_util));
    sentences.emplace_back(
        "Some holes are unavoidable, since no allocator knows which block will be freed next.");
    if (report.charged == memlib::GrowthCost::sbrk)
        sentences.emplace_back(
            "Each growth of the heap takes time in this course, so smaller ones cost throughput.");
    const auto guessed = ranges::count_if(report.traces, [](const TraceMeasurement& trace) {
        return trace.account && trace.account->is_from_addresses;
    });
    if (guessed != 0)
        sentences.push_back(formatted("On {} this allocator's tags could not be read, so the causes there "
                                      "are estimates from the addresses that it returned.",
                                      count_of(guessed, "trace")));
    return "\n" + paragraph(join(sentences, " "));
}

std::string format_speed_advice(const Report& report, const Advice& advice, Colours colours) {
    constexpr double least_share = 0.05;
    if (advice.speed_points < least_points)
        return report.score.index.total > 0 ? "Throughput is at full marks, so more speed earns nothing.\n"
                                            : "More speed alone earns nothing.\n";
    std::string text = colours.bold(formatted("throughput: {:.1f} points{}", advice.speed_points,
                                              advice.speed_is_capped ? "" : " for twice the speed")) +
                       "\n";
    Strings ideas;
    for (const HotLine& line : report.hot_lines) {
        if (line.share < least_share && &line != report.hot_lines.data())
            break;
        std::string told = formatted("{}, {}:{}, {:.0f}% of the work{}{}.", line.at.function,
                                     fs::path(line.at.file).filename().string(), line.at.line,
                                     100 * line.share, line.doing.empty() ? "" : ": ", line.doing);
        if (!line.idea.empty() && !is_one_of(line.idea, ideas))
            told += " " + ideas.emplace_back(line.idea);
        text += paragraph(told, 3);
    }
    if (report.hot_lines.empty())
        text += paragraph("No lines can be named. `mdriver compare` counts a built-in's searches and copies; "
                          "an mm.c needs addr2line, from binutils.",
                          3);
    return text;
}

} // namespace

std::string format_advice(const Report& report, const Advice& advice, bool verbose, Colours colours) {
    std::string heap;
    if (report.score.util)
        heap = format_util_advice(report, advice, verbose, colours) + format_shares(report) +
               format_limits(report, advice);
    std::string speed = report.score.kops ? format_speed_advice(report, advice, colours) : "";
    if (advice.speed_points >= least_points &&
        (advice.by_cause.empty() || advice.speed_points > advice.by_cause[0].gain.points))
        std::swap(heap, speed);
    return defuse(formatted("The index is {:.1f}, for a utilization of {} and {} Kops.\n\n{}\n{}",
                            report.score.index.total, format_figure(report.score.util, 100, 1, "%"),
                            format_figure(report.score.kops, 1, 0), heap, speed));
}

Json advice_json(const Report& report, const Advice& advice) {
    Json json = report_json(report);
    for (std::size_t trace = 0; trace < report.traces.size(); ++trace)
        if (const auto& account = report.traces[trace].account)
            for (const Loss& loss : account->losses)
                json["traces"][trace]["causes"][std::string(name_of(loss.cause))] = loss.bytes;
    json["advice"] = Json::array();
    for (const auto& [trace, loss, gain] : advice.on_traces)
        json["advice"].push_back({{"trace", report.traces[trace].name},
                                  {"cause", name_of(loss.cause)},
                                  {"points", gain.points},
                                  {"bytes", loss.saving},
                                  {"message", loss.message}});
    json["hot_lines"] = Json::array();
    for (const HotLine& line : report.hot_lines)
        json["hot_lines"].push_back({{"file", line.at.file},
                                     {"line", line.at.line},
                                     {"function", line.at.function},
                                     {"share", line.share},
                                     {"message", line.doing}});
    json["throughput_points"] = advice.speed_points;
    return json;
}

} // namespace mdriver
