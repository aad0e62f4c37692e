#pragma once

#include "mdriver/course/course.hpp"

namespace mdriver {

/// Makes `folder` a lab to hand out, or converts the stock lab that it holds. No file is lost. `edition` and
/// `bits` may be empty and 0. Returns what it did, a sentence each. Throws InputError.
Strings make_lab(const fs::path& folder, const std::string& edition, int bits);

} // namespace mdriver
