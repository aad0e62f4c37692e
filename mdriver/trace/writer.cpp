#include "mdriver/trace/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace mdriver {
namespace {

std::string format_header(const Trace& trace, HeaderStyle style) {
    std::uint64_t ids = 0;
    for (const Request& request : trace.requests)
        if (request.id != null_id)
            ids = std::max(ids, request.id + std::uint64_t{1});
    const std::size_t count = trace.requests.size();
    const auto weight = static_cast<unsigned>(trace.weight);
    // A suggested heap of 3 bytes or less would be taken for a weight.
    if (style == HeaderStyle::heap_first)
        return fmt::format("{}\n{}\n{}\n{}\n", std::max(trace.peak_payload, KiB), ids, count, weight);
    return fmt::format("{}\n{}\n{}\n{}\n", weight, ids, count,
                       style == HeaderStyle::weight_and_peak ? trace.peak_payload : 0);
}

} // namespace

std::string format_trace(const Trace& trace, HeaderStyle style) {
    std::string text = format_header(trace, style);
    const auto out = std::back_inserter(text);
    for (const Request& request : trace.requests) {
        if (request.id == null_id)
            text += "f -1\n";
        else if (request.verb == Verb::free)
            fmt::format_to(out, "f {}\n", request.id);
        else
            fmt::format_to(out, "{} {} {}\n", request.verb == Verb::realloc ? 'r' : 'a', request.id,
                           std::uint64_t{request.size});
    }
    return text;
}

} // namespace mdriver
