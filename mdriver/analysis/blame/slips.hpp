#pragma once

#include "mdriver/support/text.hpp"

namespace mdriver {

/// A slip of the kind that copying a line leaves behind, in words that follow "which". Empty if there is
/// none. It counts only against a line that ran in the request at fault.
std::string find_slip(const Strings& statement, const Strings& statement_before);

/// The slip of taking a used bit for a size or the reverse, as in `size = GET_ALLOC(p)`; or empty.
std::string find_crossed_tag(const Strings& statement);

} // namespace mdriver
