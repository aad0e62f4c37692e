#include "mdriver/roster/platforms/platforms.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// The position of the instance's number, or the size of `pieces` if there is none. It ends the first run of
/// numbers, and is small, whereas Canvas's names have a long id there.
std::size_t instance_after_group(const Strings& pieces) {
    const auto after =
        std::find_if_not(std::find_if(pieces.begin() + 1, pieces.end(), is_digits), pieces.end(), is_digits);
    const bool is_instance = after != pieces.end() && (after - 1)->size() <= 2 && *after != "LATE";
    return is_instance ? static_cast<std::size_t>(after - pieces.begin()) - 1 : pieces.size();
}

} // namespace

// UID_INSTANCE_QID_VARIANT_NUMBER_SUBMISSION_FILE, or UID_UIN_QID_SUBMISSION_FILE for manual grading. A
// group's name may stand for the uid, and a qid may hold slashes and underscores.
std::optional<ExportName> read_prairielearn_name(const Strings& path) {
    const Strings top = split(path[0], '_');
    const auto address = ranges::find_if(top, [](const auto& piece) { return contains(piece, "@"); });
    const bool is_group = address == top.end();
    const std::size_t instance =
        is_group ? instance_after_group(top) : static_cast<std::size_t>(address - top.begin()) + 1;
    if (top.size() < instance + 2 || top[0].empty() || top[0] == "annotated" ||
        contains(top[instance], "@") || contains(top[instance + 1], "@"))
        return std::nullopt;

    for (std::size_t parts = 1; parts <= path.size(); ++parts) {
        const Strings pieces = split(path[parts - 1], '_');
        std::size_t run = 0;
        for (std::size_t at = parts == 1 ? instance + 2 : 1; at < pieces.size(); ++at) {
            if (!is_digits(pieces[at]) && run >= (is_group ? 3U : 1U) && contains(pieces.back(), "."))
                return ExportName{.platform = Platform::prairielearn,
                                  .student = join_from(top, 0, instance),
                                  .file = join_from(pieces, at),
                                  .receipt = numbered(pieces[at - 1]),
                                  .parts = parts};
            run = is_digits(pieces[at]) ? run + 1 : 0;
        }
    }
    return std::nullopt;
}

std::optional<SheetLayout> read_prairielearn_sheet(const Sheet& sheet, std::size_t header) {
    const Sheet::Row& headings = sheet.rows()[header];
    const auto percent = find_heading(headings, {"scoreperc"});
    const auto grade = percent ? percent : find_heading(headings, {"points"});
    if (!grade || !find_heading(headings, {"uid", "groupname"}))
        return std::nullopt;
    SheetLayout layout = layout_at(sheet, header, Platform::prairielearn);
    layout.grades = {{*grade, headings.at(*grade), "", percent.has_value()}};
    return layout;
}

} // namespace mdriver
