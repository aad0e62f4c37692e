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
// group's name may stand for the uid, and then there is no UIN. A qid may hold slashes, underscores and
// numbers.
std::optional<ExportName> read_prairielearn_name(const Strings& path, const std::string& source_name,
                                                 const Strings& groups) {
    const Strings top = split(path[0], '_');
    const auto address = ranges::find_if(top, [](const auto& piece) { return contains(piece, "@"); });
    const bool is_group = address == top.end();
    // Only the gradebook can tell a group's file for manual grading from a loose file.
    const bool is_manual_group = is_group && is_one_of(top[0], groups);
    const std::size_t name_length = is_manual_group ? 1
                                    : is_group      ? instance_after_group(top)
                                                    : static_cast<std::size_t>(address - top.begin()) + 1;
    const std::size_t qid = name_length + (is_manual_group && top.size() > 1 && !is_digits(top[1]) ? 0 : 1);
    if (top.size() <= qid || top[0].empty() || top[0] == "annotated" || contains(top[name_length], "@") ||
        contains(top[qid], "@"))
        return std::nullopt;

    // Any run of numbers may end in the submission's id. It is likeliest before the allocator, then after two
    // others, then if it is large.
    std::optional<ExportName> best;
    std::tuple<bool, bool, std::uint64_t> best_claim;
    std::string folders;
    for (std::size_t parts = 1; parts <= path.size(); ++parts) {
        const Strings pieces = split(path[parts - 1], '_');
        const std::size_t first = parts == 1 ? qid : 0;
        std::size_t run = 0;
        for (std::size_t at = first + 1; at < pieces.size() && contains(pieces.back(), "."); ++at) {
            if (!is_digits(pieces[at]) && run >= (is_group && !is_manual_group ? 3U : 1U)) {
                const Receipt receipt = numbered(pieces[at - 1]);
                if (const std::tuple claim{join_from(pieces, at) == source_name, run >= 3, receipt.order};
                    !best || claim > best_claim) {
                    best_claim = claim;
                    best = {.platform = Platform::prairielearn,
                            .student = join_from(top, 0, name_length),
                            .file = join_from(pieces, at),
                            .receipt = receipt,
                            .parts = parts,
                            .question = folders + join_from(pieces, first, at - (run >= 3 ? 3 : 1))};
                }
            }
            run = is_digits(pieces[at]) ? run + 1 : 0;
        }
        folders += join_from(pieces, first) + "/";
    }
    return best;
}

std::optional<SheetLayout> read_prairielearn_sheet(const Sheet& sheet, std::size_t header) {
    const Sheet::Row& headings = sheet.rows()[header];
    const auto percent = find_heading(headings, {"scoreperc"});
    const auto grade = percent ? percent : find_heading(headings, {"points"});
    if (!grade || !find_heading(headings, {"uid", "groupname"}))
        return std::nullopt;
    SheetLayout layout = layout_at(sheet, header, Platform::prairielearn);
    if (const auto question = find_heading(headings, {"qid"}))
        layout.columns[*question] = Column::question;
    if (const auto members = find_heading(headings, {"uidlist", "usernames"}))
        layout.columns[*members] = Column::members;
    layout.grades = {{*grade, headings.at(*grade), "", percent.has_value()}};
    return layout;
}

} // namespace mdriver
