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

/// A question that many rows share is told once.
std::string format_questions(const std::vector<Row>& rows) {
    constexpr std::size_t many = 4;
    constexpr std::size_t most_named = 8;
    std::map<Strings, Strings> names;
    std::size_t count = 0;
    for (const Row& row : rows) {
        if (row.is_listed && !row.to_do.empty()) {
            names[row.to_do].push_back(row.shown_name());
            ++count;
        }
    }
    std::string text =
        count == 0 ? "No row needs a person.\n" : formatted("\nRows that need a person ({}):\n", count);
    for (const Row& row : rows) {
        if (!row.is_listed || !names.contains(row.to_do))
            continue;
        std::string who =
            row.shown_name() + (row.shown_name() == row.student ? "" : " (" + row.student + ")");
        if (Strings all = names[row.to_do]; all.size() >= many) {
            const std::size_t more = all.size() - std::min(all.size(), most_named);
            all.resize(all.size() - more);
            who = join(all, "; ") + (more == 0 ? "" : formatted("; and {} more", more));
            names.erase(row.to_do);
        }
        text += "  " + printable(who + ": " + join(row.to_do, ". ")) + "\n";
    }
    return text;
}

} // namespace

std::string format_class_summary(const GradedClass& result, double most_points, const fs::path& folder,
                                 bool is_dry_run) {
    std::string text;
    std::array<std::size_t, standing_names.size()> by_status{};
    std::vector<double> scores;
    Strings not_counted, not_built, stock_passes;
    std::size_t counted = 0;
    std::size_t reused = 0;
    std::size_t claims = 0;
    for (const Row& row : result.rows) {
        if (row.mark.score)
            scores.push_back(*row.mark.score);
        claims += row.claimed_by.empty() ? 0 : 1;
        if (row.mark.is_replaced)
            not_counted.push_back(row.student + ": " + join(row.notes, ". "));
        if (!row.is_listed || row.mark.is_replaced)
            continue;
        ++counted;
        if (row.summary && is_one_of(name_of(Kind::build_failed), row.summary->faults))
            not_built.push_back(row.shown_name());
        if (row.summary && !row.stock_passes().empty())
            stock_passes.push_back(
                formatted("{}: {}{}", row.shown_name(), join(row.summary->faults, ", "),
                          row.stock_passes() == "all" ? "" : " (it misses only some of these)"));
        ++by_status[static_cast<std::size_t>(row.standing)];
        reused += row.summary && !row.is_fresh ? 1 : 0;
        if (row.standing != Standing::graded)
            text += printable(
                        formatted("{}: {}: {}", row.student, name_of(row.standing), join(row.notes, ". "))) +
                    "\n";
    }
    for (const std::string& warning : result.warnings)
        text += "Warning: " + printable(warning) + ".\n";
    text += format_list(is_dry_run ? "Scores that would change" : "Scores that changed", result.changes) +
            format_list("Decisions that later ones replace", result.replaced) +
            format_list("Rows that do not count", not_counted) +
            format_list("Code that cannot be built", not_built) +
            format_list("Failed for harm that the course's own driver misses, as their feedback says",
                        stock_passes);

    Strings counts;
    for (std::size_t status = 0; status < by_status.size(); ++status)
        if (by_status[status] > 0)
            counts.push_back(formatted("{} {}", by_status[status], standing_names[status]));
    text += formatted("\nRows: {}.\n", counts.empty() ? "none" : join(counts, ", ")) +
            format_distribution(scores, most_points);
    for (const std::string& line : result.remarks)
        text += printable(line) + ".\n";
    if (claims > 0 && !is_dry_run)
        text += printable(formatted(
                    "{} lists {} named in a `team`. Delete any that are wrong, and give it to --adjust",
                    (folder / "claims.csv").string(), count_of(claims, "partner"))) +
                ".\n";
    text += format_questions(result.rows);
    if (is_dry_run)
        return text + formatted("\nThis was a dry run: {} would change, and no grade or decision has.\n",
                                count_of(result.changes.size(), "score"));
    return text + formatted("\nGraded {} of {}, {} unchanged since an earlier run. See {} and index.html.\n",
                            by_status[static_cast<std::size_t>(Standing::graded)], counted, reused,
                            (folder / "grades.csv").string());
}

} // namespace mdriver
