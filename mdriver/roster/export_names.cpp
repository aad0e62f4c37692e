#include "mdriver/roster/export_names.hpp"

#include "mdriver/roster/platforms/platforms.hpp"

#include <algorithm>

namespace mdriver {

bool is_digits(std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == not_found;
}

Receipt numbered(const std::string& digits) {
    const std::uint64_t number = parse_count(digits).value_or(UINT64_MAX);
    return {number, std::to_string(number)};
}

std::string join_from(const Strings& pieces, std::size_t from, std::size_t to, std::string_view separator) {
    return join({pieces.begin() + static_cast<std::ptrdiff_t>(std::min(from, pieces.size())),
                 pieces.begin() + static_cast<std::ptrdiff_t>(std::min(to, pieces.size()))},
                separator);
}

std::optional<ExportName> read_export_name(const Strings& path, const std::string& source_name,
                                           const Strings& groups) {
    constexpr std::size_t longest = 1000;
    if (path.empty() || path[0].size() > longest)
        return std::nullopt;
    // The forms that are hardest to meet by chance come first.
    for (const auto read :
         {read_moodle_name, read_gradescope_name, read_blackboard_name, read_brightspace_name})
        if (auto name = read(path))
            return name;
    if (auto name = read_prairielearn_name(path, source_name, groups))
        return name;
    for (const auto read : {read_autolab_name, read_canvas_name, read_sakai_name})
        if (auto name = read(path))
            return name;
    return read_handin_name(path, source_name);
}

} // namespace mdriver
