#pragma once

namespace mdriver::child {

/// Reserves what a traced build needs, if the job asks for a recording.
void set_up_tracer();

} // namespace mdriver::child
