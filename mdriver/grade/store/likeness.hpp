#pragma once

#include <map>
#include <string>

namespace mdriver {

/// A digest of the code in the files, apart from comments, spacing and the names in `team`.
std::string likeness_of(const std::map<std::string, std::string>& files);

} // namespace mdriver
