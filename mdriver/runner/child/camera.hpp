#pragma once

namespace mdriver::child {

/// Reserves what a traced build needs, if the job asks for a film.
void set_up_camera();

} // namespace mdriver::child
