#pragma once

#include "mdriver/grade/store/grading_folder.hpp"

namespace mdriver {

/// Version 1 did not record what a measurement was made under, so this stands for that.
inline const std::string format_1_conditions = "format-1";

/// Reads a folder of version 1 into its store, and keeps a copy of its files there. It changes none of them,
/// so it can be repeated after a kill. Throws InputError.
RecordOfFormat2 import_format_1(const GradingFolder& folder);

} // namespace mdriver
