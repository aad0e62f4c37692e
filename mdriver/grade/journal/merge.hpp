#pragma once

// From all that the exports held to each sender's latest hand-in.

#include "mdriver/grade/journal/journal.hpp"

namespace mdriver {

struct Merged {
    std::vector<Arrival> news; ///< The arrivals without which the result would differ.
    Strings warnings;
};

/// Adds what one run brought at `time`, each hand-in in place of its sender's earlier one. An older hand-in,
/// or one with no allocator, changes nothing unless it is insisted on.
Merged merge(const std::vector<Arrival>& arrivals, std::int64_t time, HandIns& hand_ins);

/// The hand-ins after the runs up to `last_run` that were not taken back.
HandIns hand_ins_of(const ClassRecord& record, int last_run = INT_MAX);

/// A name for files that no two students share, even where the file system ignores case.
std::string file_name_for(const std::string& student, bool is_shared);

} // namespace mdriver
