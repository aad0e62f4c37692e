#include "mdriver/roster/platforms/platforms.hpp"

namespace mdriver {
namespace {

std::string without_start(const std::string& text, const std::string& start) {
    return text.starts_with(start) ? text.substr(start.size()) : text;
}

/// `rest` is VERSION_FILE.
std::optional<ExportName> autolab_hand_in(const std::string& email, const std::string& rest,
                                          std::size_t parts) {
    const Strings pieces = split(without_start(rest, "annotated_"), '_');
    if (pieces.size() < 2 || !is_digits(pieces[0]) || pieces.back().empty())
        return std::nullopt;
    const bool is_clutter =
        email.starts_with("annotated_") || rest.starts_with("annotated_") || rest.ends_with("_autograde.txt");
    const std::string file = without_start(join_from(pieces, 1), email + "_");
    const Holds holds = is_clutter ? Holds::clutter : Holds::work;
    return ExportName{Platform::autolab, email, "", file, numbered(pieces[0]), holds, parts};
}

} // namespace

std::optional<ExportName> read_autolab_name(const Strings& path) {
    const std::string& top = path[0];
    if (top == "archive" && path.size() > 1 && contains(path[1], "@"))
        return ExportName{.platform = Platform::autolab, .holds = Holds::clutter, .parts = 2};
    if (!contains(top, "@"))
        return std::nullopt;
    const std::size_t end = top.find('_', top.find('@'));
    if (end == not_found)
        return path.size() == 2 ? autolab_hand_in(top, path[1], 2) : std::nullopt;

    const std::string email = top.substr(0, end);
    const std::string rest = without_start(top.substr(end + 1), without_start(email, "annotated_") + "_");
    if (auto name = autolab_hand_in(email, rest, 1))
        return name;
    // The address goes after the version if the hand-in's own name has an underscore.
    const Strings front = split(email, '_');
    return front.size() > 1 ? autolab_hand_in(join_from(front, 1), front[0] + "_" + rest, 1) : std::nullopt;
}

} // namespace mdriver
