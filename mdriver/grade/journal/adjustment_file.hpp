#pragma once

// From a file that is given with --adjust to the decisions that are new in it.

#include "mdriver/grade/journal/journal.hpp"

#include <functional>

namespace mdriver {

/// Throws InputError with the file, line and cause. It warns of columns that it passes over.
std::vector<AdjustmentRow> read_adjustments(const fs::path& path, Strings& warnings);

bool is_blank(const AdjustmentRow& row);

/// A set score, as in "50" or "50 of 55".
struct SetScore {
    double points = 0;
    Figure out_of;
};
std::optional<SetScore> parse_set_score(const std::string& text);

/// What decisions call the file. One that is new is added to `files`.
std::string name_of_file(const fs::path& given, const fs::path& folder, std::vector<KnownFile>& files);

/// What one file says now, by student and column.
using Said = std::map<std::string, std::map<What, std::string>>;

/// The cells of the row that differ from `said`, which is brought up to date.
Decisions changes_in(const AdjustmentRow& row, double most_points, Said& said);

/// The same for all the `rows` of one file, given the decisions before. `meaning` gives the same text for two
/// names of the same people.
Decisions new_decisions(std::vector<AdjustmentRow> rows, const Decisions& before, double most_points,
                        const std::function<std::string(const std::string&)>& meaning, Strings& warnings);

} // namespace mdriver
