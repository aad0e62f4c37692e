#include "mdriver/roster/platforms/platforms.hpp"

namespace mdriver {

// The stock Makefile's TEAM-VERSION-mm.c.
std::optional<ExportName> read_handin_name(const Strings& path, const std::string& source_name) {
    const Strings pieces = split(path[0], '-');
    const std::size_t count = pieces.size();
    if (path.size() > 1 || count < 3 || pieces[0].empty() || !is_digits(pieces[count - 2]))
        return std::nullopt;
    const std::string& file = pieces.back();
    if (!contains(file, ".") || (file != source_name && has_source_name(file) && !file.ends_with(".h")))
        return std::nullopt;
    return ExportName{Platform::handin, join_from(pieces, 0, count - 2, "-"), "", file,
                      numbered(pieces[count - 2])};
}

} // namespace mdriver
