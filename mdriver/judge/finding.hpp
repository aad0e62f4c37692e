#pragma once

#include "mdriver/runner/protocol.hpp"
#include "mdriver/source/location.hpp"
#include "mdriver/support/text.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace mdriver {

/// A line that may have caused a failure.
struct Suspect {
    SourceLocation at;
    std::string why;
    std::string code; ///< The line's text.
};

/// Why a failure happened, as far as that could be found.
struct Explanation {
    Strings cause;                 ///< What first went wrong in the heap: a sentence, then any drawing.
    std::vector<Suspect> suspects; ///< Likeliest first.
    std::optional<RequestIndex> damaged_at; ///< The request that the cause is about.

    [[nodiscard]] bool empty() const { return cause.empty() && suspects.empty(); }
};

/// One thing that is wrong with an allocator.
struct Finding {
    Kind kind;
    Severity severity = Severity::error;
    std::string message; ///< One sentence: what happened.
    Strings details;     ///< Where, and what else is known.
    Strings hints;       ///< What to look at.
    Strings guesses;     ///< Hints that fit the symptom. They go once the cause is known.

    std::optional<std::size_t> trace; ///< Its position in the run. A fault of the whole allocator has none.
    std::uint32_t line = 0;
    std::optional<SourceLocation> source;
    Explanation explanation;

    bool depends_on_contents = false;   ///< It does not happen with the stock driver's.
    std::optional<Kind> symptom;        ///< How it showed, if its kind names the cause.
    bool needs_zeros = false;           ///< It does not happen on a zeroed heap.
    bool shows_with_stock_fill = false; ///< From a timed pass, and a checked one with that fill fails too.

    // For making it happen again.
    Step step = Step::check;
    bool on_zeroed_heap = false;
    Event event{};
};

using Findings = std::vector<Finding>;

/// Whether two findings, on different traces, need only one explanation.
inline bool is_same_fault(const Finding& earlier, const Finding& later) {
    if (!later.explanation.suspects.empty())
        return earlier.kind == later.kind && !earlier.explanation.suspects.empty() &&
               earlier.explanation.suspects[0].at == later.explanation.suspects[0].at;
    return earlier.kind == later.kind && (!later.source || earlier.source == later.source) &&
           (later.source || later.hints.empty() || earlier.hints == later.hints);
}

/// Begins the detail of an error that the course's own driver would not notice.
inline const std::string stock_driver_misses = "the stock driver misses this";

inline bool has_kind(const Findings& findings, Kind kind) {
    return ranges::any_of(findings, [&](const Finding& finding) { return finding.kind == kind; });
}

/// Adds the finding with the severity that its kind has, unless that is `ignore`.
inline void add_finding(Findings& findings, Finding finding, const Severities& severities) {
    finding.severity = severities.of(finding.kind);
    if (finding.severity != Severity::ignore)
        findings.push_back(std::move(finding));
}

/// Makes the finding one of `kind`, with what it said before as its first detail.
inline void recast(Finding& finding, Kind kind, std::string message, const Severities& severities) {
    finding.details.insert(finding.details.begin(), std::exchange(finding.message, std::move(message)));
    finding.symptom = std::exchange(finding.kind, kind);
    finding.severity = severities.of(kind);
}

/// Null if there is none.
inline const Finding* first_error(const Findings& findings) {
    for (const Finding& finding : findings)
        if (finding.severity == Severity::error)
            return &finding;
    return nullptr;
}

} // namespace mdriver
