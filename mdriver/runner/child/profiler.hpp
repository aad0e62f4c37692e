#pragma once

#include "mdriver/trace/request.hpp"

namespace mdriver::child {

// These choose the part of the `Profile` that a profiled build adds its work to.
void profile_init();
void profile_under(Verb verb);

} // namespace mdriver::child
