#pragma once

#include "mdriver/trace/request.hpp"

namespace mdriver::child {

/// Adds what a request, or mm_init, did to the blocks to the `Survey`. Stops the runner once that is lost.
void survey_after(RequestIndex index);

} // namespace mdriver::child
