#pragma once

#include "mdriver/roster/entries.hpp"

namespace mdriver {

/// Makes the first part of each path say whose it is. It takes off any folders around a class, and puts the
/// name of `origin` in front if that is one student's work.
void unwrap(Entries& entries, const fs::path& origin, const std::string& source_name, const Strings& known);

} // namespace mdriver
