#pragma once

namespace mdriver {

/// How the runner calls an allocator's entry points. The course states the first three, and the allocator's
/// build shows the others.
struct Calling {
    bool takes_ranges = false; ///< init gets a list of the live payloads, which free and exit must empty.
    bool resizes_by_malloc = false; ///< There is no realloc, so a new block is taken and the old one freed.
    bool checks_every_request = false; ///< Its own checker is always called, and not only under -D.
    bool calls_exit = false;
    bool calls_checkheap = true;
    bool init_returns_bool = false;
    bool checkheap_returns_bool = false;
    bool has_realloc = true;
    bool has_calloc = false;
    bool has_mm_check = false; ///< The textbook's `int mm_check(void)`.
};

} // namespace mdriver
