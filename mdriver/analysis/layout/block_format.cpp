#include "mdriver/analysis/layout/block_format.hpp"

#include "mdriver/support/format.hpp"

#include <bit>

namespace mdriver {

std::string describe(const BlockFormat& format) {
    Strings parts{formatted("a header of {} bytes", format.header_size())};
    if (format.previous_used.mask != 0)
        parts[0] += formatted(", whose bit {} is about the block before",
                              std::countr_zero(format.previous_used.mask));
    if (format.used.mask == 0)
        parts[0] += ", with no used bit";
    parts.emplace_back(format.used_footers   ? "a footer on every block"
                       : format.free_footers ? "a footer on free blocks"
                                             : "no footer");
    const LinkFormat& links = format.links;
    parts.push_back(links.slots.empty()
                        ? "no links that could be found"
                        : formatted("{} in a free block, as {}", count_of(links.slots.size(), "link"),
                                    links.are_pointers() ? "pointers" : "offsets"));
    return join(parts, "; ");
}

} // namespace mdriver
