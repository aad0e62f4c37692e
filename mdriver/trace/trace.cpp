#include "mdriver/trace/trace.hpp"

#include <algorithm>

namespace mdriver {

void LineMap::add(RequestIndex request, std::uint32_t line) {
    if (runs_.empty() || runs_.back().line + (request - runs_.back().first) != line)
        runs_.push_back({request, line});
}

std::uint32_t LineMap::line_of(RequestIndex request) const {
    const auto after = ranges::upper_bound(runs_, request, {}, &Run::first);
    if (after == runs_.begin())
        return 1;
    const Run& run = *(after - 1);
    return run.line + (request - run.first);
}

} // namespace mdriver
