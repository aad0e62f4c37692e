#pragma once

#include "mdriver/grade/store/grading_folder.hpp"

namespace mdriver {

/// The folder's record. What an older release knew is written as a journal, which changes none of that
/// release's files, so it can be repeated after a kill. Throws InputError.
ClassRecord read_record(const GradingFolder& folder);

} // namespace mdriver
