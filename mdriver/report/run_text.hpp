#pragma once

#include "mdriver/report/colour.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

/// The stock drivers' flags that shape the output.
struct TextOptions {
    int verbosity = 1;
    bool team = true;
    bool tabs = false;
    bool script = false;

    Colours colours;
    std::string next; ///< A command to suggest after the findings.
};

/// The team's lines, as the 2002 driver prints them.
std::string format_team(const Strings& team);

/// Everything that a run prints once it is over. `libc` is the report for -l, or null.
std::string format_run(const Report& report, const Report* libc, const Course& course,
                       const TextOptions& options);

} // namespace mdriver
