#pragma once

// The journal only grows. To take a run back is to read the journal without it.

#include "mdriver/grade/store/records.hpp"

#include <climits>
#include <set>

namespace mdriver {

using Decisions = std::vector<Decision>;

bool is_removal(const Decision& decision);

/// The runs that were taken back.
std::set<int> undone_runs(const ClassRecord& record);

/// Whether it went with its run. What was found in the gradebook or the course stays as it is.
bool is_undone(const Decision& decision, const std::set<int>& undone);

/// The decisions up to `last_run` that were not taken back with their run, oldest first.
Decisions in_force(const ClassRecord& record, int last_run = INT_MAX);

/// The last decision of this kind about the whole class; one with no value if there is none.
Decision setting(const Decisions& decisions, What what);

/// The run that `--undo` means by a number or by "last". Throws InputError.
int run_to_undo(const ClassRecord& record, const std::string& name);

/// "style.csv:3", or "run 4" for a decision that came from no file.
std::string source_of(const Decision& decision);

} // namespace mdriver
