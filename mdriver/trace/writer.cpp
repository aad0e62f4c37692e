#include "mdriver/trace/writer.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>

namespace mdriver {
namespace {

std::string format_header(const Trace& trace, HeaderStyle style) {
    std::uint64_t ids = 0;
    for (const Request& request : trace.requests)
        if (request.id != null_id)
            ids = std::max(ids, request.id + std::uint64_t{1});
    const std::size_t count = trace.requests.size();
    const auto weight = static_cast<unsigned>(trace.weight);
    if (style == HeaderStyle::two_numbers)
        return formatted("{}\n{}\n", ids, count);
    // A suggested heap of 3 bytes or less would be taken for a weight.
    if (style == HeaderStyle::heap_first)
        return formatted("{}\n{}\n{}\n{}\n", std::max(trace.peak_payload, KiB), ids, count,
                         trace.weight == Weight::both ? trace.stated_weight : weight);
    return formatted("{}\n{}\n{}\n{}\n", weight, ids, count,
                     style == HeaderStyle::weight_and_peak ? trace.peak_payload : 0);
}

} // namespace

std::string format_trace(const Trace& trace, HeaderStyle style) {
    std::string text = format_header(trace, style);
    constexpr std::size_t usual_line = 14;
    text.reserve(text.size() + usual_line * trace.requests.size());
    for (const Request& request : trace.requests) {
        // Compiled formats, since a recording is written while its user waits.
        std::array<char, 40> line;
        const char* end = request.id == null_id ? fmt::format_to(line.data(), FMT_COMPILE("f -1\n"))
                          : request.verb == Verb::free
                              ? fmt::format_to(line.data(), FMT_COMPILE("f {}\n"), request.id)
                              : fmt::format_to(line.data(), FMT_COMPILE("{} {} {}\n"),
                                               request.verb == Verb::realloc ? 'r' : 'a', request.id,
                                               std::uint64_t{request.size});
        text.append(line.data(), static_cast<std::size_t>(end - line.data()));
    }
    return text;
}

} // namespace mdriver
