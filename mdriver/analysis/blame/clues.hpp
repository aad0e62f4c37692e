#pragma once

#include "mdriver/analysis/blame/request_view.hpp"

namespace mdriver {

/// The stores that made the breach, or that stand where one is missing.
Clues breach_clues(const RequestView& view, const Breach& breach);

// An oddity is a list of clues, of which the first is about the odd action itself.

/// Loads of words that hold no tag or link, and the stores that aimed them there.
std::vector<Clues> odd_load_clues(const RequestView& view);

/// In a second pass: a global that is read before mm_init has set it, and that the `probe` shows to change.
Clues stale_global_clues(const RequestView& view, const Recording& probe);

/// Tags that lack their twin or lead nowhere, links in no link's place, and growths that are too small.
std::vector<Clues> odd_store_clues(const RequestView& view);

/// What the way in which the request failed points to.
Clues symptom_clues(const RequestView& view, const Finding& finding);

/// The code that makes odd loads or stores in many requests, which suggests that it does so by design.
std::set<std::uint32_t> usual_oddities(const std::vector<const Recording*>& recordings,
                                       const BlockFormat& format);

/// Code that ran for the first time shortly before the viewed request.
Clues new_code_clues(const RequestView& view);

/// Where the null pointer came from, if the request ends by following one.
Clues null_link_clues(const RequestView& view);

} // namespace mdriver
