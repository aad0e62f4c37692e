#pragma once

#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/grade/store/grading_folder.hpp"
#include "mdriver/score/report.hpp"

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
    std::string withheld;
    Strings concerns;
    std::string
        stock_passes; ///< "all" or "some", if its feedback says that the stock driver misses its errors.
};

struct Measured {
    std::optional<Summary> summary;
    std::string fault;     ///< The machine's, if there should be a summary and is none.
    bool is_fresh = false; ///< This run made it.
};

struct MeasuredClass {
    std::vector<Measured> hand_ins;
    Strings warnings;
};

struct MeasuringHooks {
    std::function<void()> before_running = [] {}; ///< Called once, if any code is to run.
    std::function<void(const std::string&)> progress = [](const std::string&) {};
};

/// Runs the hand-ins that the folder has no measurement of, and those that this `run` regrades. Nothing
/// else in `grade` runs students' code.
MeasuredClass measure(const std::vector<HandIn>& hand_ins, int run, const Assignment& assignment,
                      const GradingFolder& folder, const MeasuringHooks& hooks);

/// The stored measurement, scored by the course as it is now. Throws MachineError if there is none.
Report scored_report(const HandIn& hand_in, const Assignment& assignment, const GradingFolder& folder);

double to_cents(double points);

} // namespace mdriver
