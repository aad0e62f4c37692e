#include "mdriver/report/reasons_text.hpp"

#include "mdriver/report/table.hpp"

#include <span>

namespace mdriver {
namespace {

/// Shares of the heap are averaged, as utilization is, and counts are added.
Strings row_for(const std::string& name, std::span<const TraceMeasurement> traces) {
    double count = 0;
    double payload = 0, tags = 0, padding = 0, free = 0, needless = 0;
    Reasons sum;
    allocators::tally::Counts counts;
    for (const TraceMeasurement& trace : traces) {
        if (!trace.reasons || trace.heap_size.value_or(0) == 0)
            continue;
        const Reasons& reasons = *trace.reasons;
        const auto share = [&](std::uint64_t bytes) {
            return static_cast<double>(bytes) / static_cast<double>(*trace.heap_size);
        };
        ++count;
        payload += share(trace.peak_payload);
        needless += share(reasons.needless_growth);
        sum.growths += reasons.growths;
        sum.bytes_moved += reasons.bytes_moved;
        if ((sum.inside = reasons.inside)) {
            tags += share(sum.inside->tags);
            padding += share(sum.inside->padding);
            free += share(sum.inside->free);
            counts += sum.inside->counts;
        }
    }
    if (count == 0)
        return {};
    const auto percent = [&](double total) { return format_figure(total / count, 100, 1); };
    const auto if_inside = [&](const std::string& cell) { return sum.inside ? cell : "-"; };
    const double examined = static_cast<double>(counts.examined) /
                            static_cast<double>(std::max<std::uint64_t>(counts.searches, 1));
    return {name,
            percent(payload),
            if_inside(percent(tags)),
            if_inside(percent(padding)),
            if_inside(percent(free)),
            percent(needless),
            if_inside(format_figure(examined, 1, 1)),
            if_inside(std::to_string(counts.splits)),
            if_inside(std::to_string(counts.merges)),
            std::to_string(sum.growths),
            format_figure(static_cast<double>(sum.bytes_moved), 1.0 / MiB, 1)};
}

} // namespace

std::string format_reasons(const std::vector<Report>& reports, bool by_trace) {
    Rows rows{{"Reasons", "payload %", "tags %", "padding %", "free %", "avoidable %", "examined", "splits",
               "merges", "growths", "MiB moved"}};
    for (const Report& report : reports) {
        rows.push_back(row_for(report.allocator, report.traces));
        for (const TraceMeasurement& trace :
             by_trace ? std::span(report.traces) : std::span<const TraceMeasurement>())
            rows.push_back(row_for("  " + trace.name, {&trace, 1}));
    }
    std::erase(rows, Strings());
    if (rows.size() == 1)
        return "";
    return format_table(rows) + "Shares are of the final heap, when the payload is at its peak. Avoidable: "
                                "grown while free bytes could serve.\n"
                                "Examined: blocks a search. Moved: by realloc.\n\n";
}

std::vector<std::uint64_t> reason_values(const Reasons& reasons) {
    std::vector<std::uint64_t> values{reasons.growths, reasons.needless_growth, reasons.realloc_moves,
                                      reasons.bytes_moved};
    if (const auto& inside = reasons.inside)
        values.insert(values.end(), {inside->tags, inside->padding, inside->free, inside->counts.searches,
                                     inside->counts.examined, inside->counts.splits, inside->counts.merges});
    return values;
}

} // namespace mdriver
