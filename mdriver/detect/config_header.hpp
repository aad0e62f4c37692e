#pragma once

#include "mdriver/course/settings.hpp"
#include "mdriver/source/c_macros.hpp"

namespace mdriver {

/// A stock driver's config.h, as the keys of a course file. Throws InputError for a value that is no
/// constant, since a guess could give a wrong score.
Settings config_settings(const Macros& config);

/// Only the alignment and the heap's limit.
Settings heap_settings(const Macros& config);

Strings giant_traces(const Macros& config);

} // namespace mdriver
