#pragma once

#include "mdriver/judge/report.hpp"
#include "mdriver/roster/student_files.hpp"

namespace mdriver {

/// What the class's tables show of a report. Whole reports stay on disk.
struct Summary {
    double points = 0;
    double index = 0;
    std::size_t valid_traces = 0;
    std::size_t traces = 0;
    Figure util;
    Figure kops;
    Figure relative;
    Figure tuned_gain;
    Strings faults; ///< The kinds of its findings.
    Strings team;
};

/// A line of the class's results.
struct Row {
    Submission submission;
    std::string file_name; ///< Safe, and unique in the class.
    Standing standing = Standing::missing;
    Strings notes;
    std::optional<Summary> summary;

    /// Nothing where a person has to decide, or where the fault was ours.
    [[nodiscard]] Figure score() const {
        if (summary)
            return summary->points;
        return standing == Standing::missing || standing == Standing::empty ? Figure(0) : std::nullopt;
    }
};

} // namespace mdriver
