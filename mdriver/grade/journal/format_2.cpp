#include "mdriver/grade/journal/format_2.hpp"

#include "mdriver/grade/journal/adjustment_file.hpp"
#include "mdriver/grade/journal/cells.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// It is near the start of grades.json, which can be very large.
double most_points_of(const GradingFolder& folder) {
    const fs::path file = folder.path() / "grades.json";
    const std::string start = is_file(file) ? std::string(InputFile(file).read().substr(0, 200)) : "";
    const std::size_t key = start.find("\"max_score\":");
    return key == not_found ? 0 : std::strtod(&start[start.find(':', key) + 1], nullptr);
}

/// Version 2 moved a row to the end each time that it was given. Its run tells when it was decided.
void import_adjustments(std::vector<AdjustmentRow> rows, ClassRecord& record) {
    std::map<std::pair<std::string, std::string>, int> last_run;
    for (AdjustmentRow& row : rows) {
        row.file = fs::path(row.file).lexically_normal();
        int& last = last_run[{row.file, row.student}];
        row.run = last = std::max(last, row.run);
    }
    ranges::stable_sort(rows, {}, &AdjustmentRow::run);
    std::map<std::string, Said> said;
    for (const AdjustmentRow& row : rows) {
        if (!said.contains(row.file))
            record.files.push_back(
                {row.file, record.course_folder.empty()
                               ? ""
                               : (fs::path(record.course_folder) / row.file).lexically_normal().string()});
        if (is_blank(row))
            record.journal.push_back({What::reset, row.student, "all", "", row.file, row.line, row.run});
        append(record.journal, changes_in(row, record.course.most_points, said[row.file]));
    }
}

void import_removals(const std::vector<HandIn>& removed, int run, ClassRecord& record) {
    std::vector<HandIn>& latest = record.older_hand_ins.latest;
    int earliest = 0; // A person was removed after this run, and any hand-in that they still have came later.
    for (const HandIn& hand_in : removed) {
        earliest = std::max(earliest, hand_in.run);
        const std::string& name = hand_in.sender.student;
        const bool is_person = hand_in.contents.empty() && hand_in.file_name.empty();
        if (!is_person && ranges::any_of(latest, [&](const HandIn& other) {
                return other.sender.student == name || other.file_name == hand_in.file_name;
            })) {
            record.older_hand_ins.earlier.push_back(hand_in); // Its name has been given to another since.
            continue;
        }
        record.journal.push_back({.what = is_person ? What::dropped : What::removed,
                                  .about = name,
                                  .value = "yes",
                                  .run = is_person ? earliest : run});
        if (!is_person)
            latest.push_back(hand_in);
    }
    ranges::sort(latest, {}, [](const HandIn& hand_in) { return hand_in.sender.student; });
}

/// Version 2 took any value that it had ever written for its own.
void import_cells(RecordOfFormat2& old, const Decision& list, const GradingFolder& folder) {
    ClassRecord& record = old.kept;
    const std::string& name = record.filled_column;
    const Gradebook exported(Roster(folder.list_file(list.value)), {name});
    std::map<std::string, std::string> shown;
    try {
        const Gradebook filled(Roster(folder.filled_gradebook()), {name});
        for (const Student& student : filled.roster().students())
            shown[student.key()] = filled.grade_of(student);
    } catch (const InputError&) { // Then nothing was typed there that can be kept.
    }
    ColumnCells& column = record.columns[name];
    column.exports = {export_id(list)};
    for (const Student& student : exported.roster().students()) {
        GradeCell& cell = column.cells[student.key()];
        cell.exported = exported.grade_of(student);
        cell.shown = shown[student.key()];
        const auto is_theirs = [&](const std::string& text) {
            return !text.empty() && ranges::none_of(old.written[name][student.key()], [&](double value) {
                return is_same_cell(text, exported.text_for(value));
            });
        };
        const bool is_overwritten = !cell.shown.empty() && !is_theirs(cell.shown);
        if (const std::string& text = is_theirs(cell.shown) ? cell.shown : cell.exported;
            is_theirs(text) && !is_overwritten)
            record.journal.push_back({What::cell, student.key(), text, name, list.file, 0, old.runs});
    }
}

ClassRecord import_format_2(RecordOfFormat2 old, const GradingFolder& folder) {
    ClassRecord& record = old.kept;
    const int run = old.runs;
    if (run > 0)
        record.runs = {{run}};
    record.published_run = run;
    record.is_unchecked = !record.published.empty();
    record.course.most_points = most_points_of(folder);
    record.course.has_late_penalty =
        ranges::any_of(record.published, [](const Published& last) { return last.late_penalty > 0; });
    import_adjustments(std::move(old.adjustments), record);
    import_removals(old.removed, run, record);
    if (!old.due.empty())
        record.journal.push_back({.what = What::due, .value = old.due, .basis = old.course_due, .run = run});
    if (!old.flags.empty())
        record.journal.push_back({.what = What::flags, .value = old.flags, .run = run});
    for (const auto& [name, cells] : old.written)
        for (const auto& [student, values] : cells)
            if (!values.empty())
                record.columns[name].cells[student].ours = formatted("{:.2f}", values.back());

    for (const What what : {What::roster, What::gradebook}) {
        const fs::path file = folder.store() / formatted("{}.csv", name_of(what));
        if (!is_file(file))
            continue;
        // The user's own copy is no newer than ours, so giving that again is no new export.
        const Decision list{what, "", folder.store_list(read_file(file, GiB)), time_of_change(file), file};
        record.journal.push_back(list);
        if (what != What::gradebook || record.filled_column.empty())
            continue;
        const Strings flags = words(old.flags);
        record.journal.push_back({.what = What::column,
                                  .value = record.filled_column,
                                  .basis = is_one_of("-C", flags) ? "checkpoint" : "",
                                  .run = run});
        try {
            import_cells(old, list, folder);
        } catch (const InputError&) { // A run that was killed left a gradebook without that column.
        }
    }
    return std::move(record);
}

} // namespace

ClassRecord read_record(const GradingFolder& folder) {
    auto stored = folder.read_any_record();
    if (auto* old = std::get_if<RecordOfFormat2>(&stored))
        return import_format_2(std::move(*old), folder);
    return std::get<ClassRecord>(std::move(stored));
}

} // namespace mdriver
