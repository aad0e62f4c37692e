#include "mdriver/grade/summary_text.hpp"

#include "mdriver/course/kinds.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>
#include <numeric>

namespace mdriver {
namespace {

std::string format_list(const std::string& heading, const Strings& lines) {
    std::string text = lines.empty() ? "" : formatted("\n{} ({}):\n", heading, lines.size());
    for (const std::string& line : lines)
        text += "  " + printable(line) + "\n";
    return text;
}

std::string format_distribution(std::vector<double> scores, double most) {
    constexpr std::size_t bins = 5;
    constexpr std::size_t widest = 40;
    if (scores.empty() || most <= 0)
        return "";
    ranges::sort(scores);
    const std::size_t count = scores.size();
    std::string text = formatted(
        "Scores out of {:g}: lowest {:.2f}, median {:.2f}, mean {:.2f}, highest {:.2f}.\n", most,
        scores.front(), (scores[(count - 1) / 2] + scores[count / 2]) / 2,
        std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(count), scores.back());
    std::array<std::size_t, bins> counts{};
    for (const double score : scores)
        ++counts[static_cast<std::size_t>(std::min<double>(bins - 1, bins * score / most))];
    const std::size_t scale = std::max(widest, *ranges::max_element(counts));
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const double width = most / bins;
        const std::string bar((counts[bin] * widest + scale - 1) / scale, '#');
        text += formatted("  {:>5g} to {:<5g} {:>4}{}\n", width * static_cast<double>(bin),
                          width * static_cast<double>(bin + 1), counts[bin], bar.empty() ? "" : " " + bar);
    }
    return text;
}

} // namespace

std::string format_class_summary(const GradedClass& result, double most_points, const fs::path& folder) {
    std::string text;
    std::array<std::size_t, standing_names.size()> by_status{};
    std::vector<double> scores;
    Strings to_do, replaced, not_built;
    std::size_t listed = 0;
    std::size_t reused = 0;
    for (const Row& row : result.rows) {
        if (!row.to_do.empty() && (row.is_listed || row.mark.score))
            to_do.push_back(formatted("{}{}: {}", row.shown_name(),
                                      row.shown_name() == row.student ? "" : " (" + row.student + ")",
                                      join(row.to_do, ". ")));
        if (row.mark.score)
            scores.push_back(*row.mark.score);
        if (!row.is_listed)
            continue;
        ++listed;
        if (row.mark.is_replaced)
            replaced.push_back(row.student + ": " + join(row.notes, ". "));
        else if (row.summary && is_one_of(name_of(Kind::build_failed), row.summary->faults))
            not_built.push_back(row.shown_name());
        ++by_status[static_cast<std::size_t>(row.standing)];
        reused += row.summary && !row.is_fresh ? 1 : 0;
        if (row.standing != Standing::graded)
            text += printable(
                        formatted("{}: {}: {}", row.student, name_of(row.standing), join(row.notes, ". "))) +
                    "\n";
    }
    for (const std::string& warning : result.warnings)
        text += "Warning: " + printable(warning) + ".\n";
    text += format_list("Scores that changed", result.changes) +
            format_list("Rows that do not count", replaced) +
            format_list("Code that cannot be built", not_built);

    Strings counts;
    for (std::size_t status = 0; status < by_status.size(); ++status)
        if (by_status[status] > 0)
            counts.push_back(formatted("{} {}", by_status[status], standing_names[status]));
    text += formatted("\nRows: {}.\n", counts.empty() ? "none" : join(counts, ", ")) +
            format_distribution(scores, most_points);
    for (const std::string& line : result.remarks)
        text += printable(line) + ".\n";
    text += to_do.empty() ? "No row needs a person.\n" : format_list("Rows that need a person", to_do);
    return text + formatted("\nGraded {} of {}, {} unchanged since an earlier run. See {} and index.html.\n",
                            by_status[static_cast<std::size_t>(Standing::graded)], listed, reused,
                            (folder / "grades.csv").string());
}

} // namespace mdriver
