#pragma once

// How each platform names the files that it exports, and lays out its gradebook. docs/exports.md lists both.

#include "mdriver/roster/export_names.hpp"
#include "mdriver/roster/roster.hpp"
#include "mdriver/roster/sheet_layout.hpp"

namespace mdriver {

using Holds = ExportName::Holds;

// Each gives nothing unless the path is in its platform's form.
std::optional<ExportName> read_autolab_name(const Strings& path);
std::optional<ExportName> read_blackboard_name(const Strings& path);
std::optional<ExportName> read_brightspace_name(const Strings& path);
std::optional<ExportName> read_canvas_name(const Strings& path);
std::optional<ExportName> read_gradescope_name(const Strings& path);
std::optional<ExportName> read_handin_name(const Strings& path, const std::string& source_name);
std::optional<ExportName> read_moodle_name(const Strings& path);
std::optional<ExportName> read_prairielearn_name(const Strings& path, const std::string& source_name,
                                                 const Strings& groups);
std::optional<ExportName> read_sakai_name(const Strings& path);

// Likewise for a sheet. `header` is the row that looks most like headings.
std::optional<SheetLayout> read_blackboard_sheet(const Sheet& sheet, std::size_t header);
std::optional<SheetLayout> read_brightspace_sheet(const Sheet& sheet, std::size_t header);
std::optional<SheetLayout> read_canvas_sheet(const Sheet& sheet, std::size_t header);
std::optional<SheetLayout> read_moodle_sheet(const Sheet& sheet, std::size_t header);
std::optional<SheetLayout> read_prairielearn_sheet(const Sheet& sheet, std::size_t header);
std::optional<SheetLayout> read_sakai_sheet(const Sheet& sheet, std::size_t header);

/// The columns that are headed "Title (123)".
std::vector<GradeColumn> canvas_assignments(const Sheet& sheet, std::size_t header);

/// Blackboard puts the assignment's title before the user, and either may hold an underscore. This takes it
/// off, by a receipt, by the logins that are `known`, or by what all the names share.
void drop_blackboard_title(std::vector<std::pair<ExportName, Entry>>& items, const Strings& known);

/// Blackboard writes "Needs Grading" into a cell, with any earlier grade behind it in brackets. This gives
/// that grade, or nothing for any other cell.
std::optional<std::string> grade_behind_placeholder(const std::string& cell);

/// Reads a draft and an extension from the worksheet's Status.
void read_moodle_status(const std::string& status, Student& student);

/// A group's or an anonymous folder is known by its timestamp.txt. `entries` are all that the folder holds.
std::optional<Sender> sender_of_sakai_folder(const Entries& entries);
/// What the entry of that path holds, below a Sakai folder.
Holds held_by_sakai(const std::string& inner);

struct GradescopeRecord {
    std::vector<Person> submitters;
    std::string created_at;
};

/// submission_metadata.yml, by the name of each submission's folder. Throws InputError.
std::map<std::string, GradescopeRecord> read_gradescope_metadata(const fs::path& path);

// What the readers share.

bool is_digits(std::string_view text);
Receipt numbered(const std::string& digits);
std::string join_from(const Strings& pieces, std::size_t from, std::size_t to = not_found,
                      std::string_view separator = "_");

/// The columns that the usual headings show.
SheetLayout layout_at(const Sheet& sheet, std::size_t header, Platform platform);
std::optional<std::size_t> find_heading(const Sheet::Row& headings, const Strings& squashed);

} // namespace mdriver
