#pragma once

#include "mdriver/cli/flags.hpp"

namespace mdriver {

/// What the command is for, its examples, and its flags by group.
std::string format_help(const Usage& usage, const Flags& flags);

} // namespace mdriver
