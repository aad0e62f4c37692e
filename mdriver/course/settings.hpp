#pragma once

#include "mdriver/course/course.hpp"

namespace mdriver {

/// Throws InputError, naming `file` and the line, for an unknown key or a value that makes no sense.
void apply_settings(Course& course, const Settings& settings, const std::string& file);

/// Every key that a course file may hold.
Strings setting_keys();

/// The keys of a TOML file, in the order written. Throws InputError.
Settings parse_settings(std::string_view toml, const std::string& file);

/// TOML that `parse_settings` reads back as `settings`.
std::string format_settings(const Settings& settings);

} // namespace mdriver
