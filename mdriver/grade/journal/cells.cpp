#include "mdriver/grade/journal/cells.hpp"

#include "mdriver/support/format.hpp"

#include <sys/stat.h>

namespace mdriver {
namespace {

/// The decision that a cell is to be empty. No grade reads so, since Moodle marks an empty cell with it.
const std::string cleared = "-";

bool is_fixed(const std::string& text) {
    return lowercase(text) == "ex" || lowercase(text) == "n/a";
}

/// Why a person's cell needs a look; empty if it does not.
std::string remark_on(const std::string& theirs, double value) {
    if (lowercase(theirs) == "ex" || is_same_cell(theirs, formatted("{:.2f}", value)))
        return "";
    if (is_fixed(theirs))
        return formatted("the cell holds N/A, which no upload can change, and the score is {:.2f}", value);
    if (theirs == cleared)
        return formatted("someone emptied the cell, and the score is {:.2f}; --overwrite fills it", value);
    return formatted("the gradebook's own {} stays, and the score is {:.2f}; give it as their `score` to "
                     "confirm it, or replace it with --overwrite",
                     quote(theirs), value);
}

} // namespace

bool is_same_cell(const std::string& left, const std::string& right) {
    const Figure one = parse_decimal(left);
    const Figure other = parse_decimal(right);
    return one && other ? is_same_score(*one, *other) : left == right;
}

std::string time_of_change(const fs::path& file) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
        return "";
    return formatted("{:012}.{:09}", status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

std::string export_id(const Decision& gradebook) {
    return gradebook.value + " " + gradebook.basis;
}

ColumnKeeper::ColumnKeeper(std::string name, ColumnCells& column, const Decisions& before)
    : name_(std::move(name)), column_(column) {
    for (const Decision& decision : before)
        if ((decision.what == What::cell || decision.what == What::overwrite) && decision.basis == name_)
            theirs_[decision.about] = decision.value;
}

void ColumnKeeper::decide(const std::string& student, const std::string& text, const std::string& file) {
    if (is_same_cell(theirs_[student], text))
        return;
    theirs_[student] = text;
    found_.push_back({What::cell, student, text, name_, file});
}

void ColumnKeeper::read_filled(const Gradebook& filled) {
    for (const Student& student : filled.roster().students()) {
        const auto known = column_.cells.find(student.key());
        if (known == column_.cells.end() || !filled.row_of(student))
            continue;
        GradeCell& cell = known->second;
        const std::string text = filled.grade_of(student);
        const bool is_typed =
            !is_same_cell(text, cell.shown) && !(cell.before && is_same_cell(text, *cell.before));
        if (is_typed && text.empty())
            decide(student.key(), theirs_[student.key()].empty() ? cleared : "", filled.roster().file());
        else if (is_typed)
            decide(student.key(), is_same_cell(text, cell.ours) ? "" : text, filled.roster().file());
        cell.shown = text;
    }
}

void ColumnKeeper::read_export(const Gradebook& exported, const std::string& id, bool is_our_file) {
    if (is_one_of(id, column_.exports))
        return;
    column_.exports.push_back(id);
    for (const Student& student : exported.roster().students()) {
        if (!exported.row_of(student))
            continue;
        const std::string key = student.key();
        GradeCell& cell = column_.cells[key];
        const std::string text = exported.grade_of(student);
        const std::string was = cell.exported;
        if (!is_our_file)
            cell.exported = text;
        const bool is_theirs = !theirs_[key].empty();
        const bool is_uploaded =
            is_same_cell(text, cell.shown) || (cell.before && is_same_cell(text, *cell.before));
        if (text.empty() && cell.shown.empty() && !is_theirs && !is_our_file)
            cell.ours.clear(); // The platform holds nothing of ours.
        // A cell that has not changed on the platform says nothing new about one that was typed here.
        if (is_uploaded || (is_same_cell(text, was) && (is_theirs || text.empty())))
            continue;
        if (text.empty())
            decide(key, is_theirs && is_same_cell(theirs_[key], was) ? "" : cleared,
                   exported.roster().file());
        else if (!is_same_cell(text, cell.ours))
            decide(key, text, exported.roster().file());
        else if (is_same_cell(theirs_[key], was))
            decide(key, "", exported.roster().file());
    }
}

Strings ColumnKeeper::overwrite(const Gradebook& gradebook) {
    Strings replaced;
    for (const Student& student : gradebook.roster().students()) {
        std::string& text = theirs_[student.key()];
        if (text.empty() || is_fixed(text))
            continue;
        replaced.push_back(
            formatted("{}: the gradebook's own {}, by --overwrite", student.person.name, quote(text)));
        text.clear();
        found_.push_back({What::overwrite, student.key(), "", name_});
    }
    return replaced;
}

ColumnKeeper::Filled ColumnKeeper::fill(const Gradebook& gradebook, const std::vector<Figure>& scores,
                                        double most) {
    const std::vector<Student>& students = gradebook.roster().students();
    std::map<std::size_t, std::set<Figure>> scores_by_row; // The members of a group may share a row.
    for (std::size_t at = 0; at < students.size(); ++at)
        if (const auto row = gradebook.row_of(students[at]))
            scores_by_row[*row].insert(scores[at]);

    Filled filled;
    std::map<std::size_t, std::string> texts;
    for (std::size_t at = 0; at < students.size(); ++at) {
        const auto row = gradebook.row_of(students[at]);
        if (!row)
            continue;
        GradeCell& cell = column_.cells[students[at].key()];
        const std::string& theirs = theirs_[students[at].key()];
        const Figure score = scores[at];
        const double value = gradebook.value_for(score.value_or(0), most);
        std::string text, remark;
        if (!theirs.empty()) {
            text = theirs == cleared ? "" : replace_all(printable(theirs), "\"", "'");
            remark = score ? remark_on(theirs, value) : "";
        } else if (!score) {
            if (!cell.ours.empty())
                remark =
                    formatted("the {} that an earlier run wrote is cleared; if you uploaded it, clear it "
                              "on the platform too",
                              cell.ours);
        } else if (scores_by_row[*row].size() > 1) {
            remark = "their group has one row in the gradebook, and not one score; enter the scores on the "
                     "platform";
        } else if (remark = gradebook.objection_to(value); remark.empty()) {
            text = gradebook.text_for(value);
            cell.ours = formatted("{:.2f}", value);
            ++filled.count;
        }
        if (!remark.empty())
            filled.remarks[at] = remark;
        const std::string exported = gradebook.grade_of(students[at]);
        const bool stays = theirs.empty() ? text.empty() && exported.empty() : is_same_cell(theirs, exported);
        if (!stays)
            texts[*row] = text;
        cell.before = std::exchange(cell.shown, stays ? exported : text);
    }
    filled.bytes = gradebook.with_cells(texts);
    return filled;
}

} // namespace mdriver
