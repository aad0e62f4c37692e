#include "mdriver/grade/journal/adjustment_file.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/roster/sheet_layout.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"

#include <algorithm>

namespace mdriver {
namespace {

const Strings adjustment_columns(what_names.begin(), what_names.begin() + static_cast<int>(What::reset));

What what_of(const std::string& column) {
    return static_cast<What>(ranges::find(what_names, column) - what_names.begin());
}

/// A spreadsheet writes numbers, times and line ends in its own way each time that it saves a file.
bool means_the_same(What what, const std::string& left, const std::string& right) {
    if (const auto one = parse_decimal(left); one && (what == What::score || what == What::add))
        return one == parse_decimal(right);
    if (const auto one = parse_time(left), other = parse_time(right); one && other && what != What::comment)
        return one->offset == other->offset &&
               (one->has_seconds && other->has_seconds ? one->clock == other->clock
                                                       : one->clock / 60 == other->clock / 60);
    return words(left) == words(right);
}

bool has_student_heading(const Sheet::Row& row) {
    return ranges::any_of(row.cells, [](const auto& cell) { return squash(cell.text) == "student"; });
}

std::size_t sense_as_adjustments(const Sheet& sheet) {
    const auto header = ranges::find_if(sheet.rows(), has_student_heading);
    return header == sheet.rows().end() ? 0 : header->cells.size();
}

/// What is wrong with a cell; empty if nothing is.
std::string problem_in(const std::string& column, const std::string& text) {
    constexpr double most_points = 1e6;
    const auto score = parse_set_score(text);
    const Figure number = column == "score" && score ? score->points : parse_decimal(text);
    if ((column == "score" || column == "add") && (!number || std::abs(*number) > most_points))
        return formatted("{} must be a number of points, not {}", column, quote(text));
    if (column == "score" && number < 0.0)
        return "a score cannot be negative; `add` takes points off";
    if ((column == "due" || column == "submitted") && !parse_time(text))
        return formatted("{} must be a time with the year first, such as 2026-03-01 23:59, not {}", column,
                         quote(text));
    return "";
}

Strings read_headings(const Sheet::Row& row, const std::string& file, Strings& warnings) {
    Strings columns;
    for (const Sheet::Cell& cell : row.cells) {
        const std::string word = squash(cell.text);
        const bool is_known = word == "student" || is_one_of(word, adjustment_columns);
        if (is_known && is_one_of(word, columns))
            throw InputError(file, row.line, formatted("two columns are headed {}", quote(word)));
        if (!is_known && !word.empty() && word != "name") {
            if (const std::string hint = suggestion(word, adjustment_columns); !hint.empty())
                throw InputError(file, row.line, formatted("unknown column {}{}", quote(cell.text), hint));
            warnings.push_back(
                formatted("{}:{}: the column {} is passed over", file, row.line, quote(cell.text)));
        }
        columns.push_back(is_known ? word : "");
    }
    const auto is_a_name = [](const Sheet::Cell& cell) {
        return is_one_of(squash(cell.text), {"student", "name", ""});
    };
    if (ranges::none_of(columns, [](const auto& word) { return is_one_of(word, adjustment_columns); }) &&
        !ranges::all_of(row.cells, is_a_name))
        throw InputError(file, row.line, "it needs one of the columns " + join(adjustment_columns, ", "));
    return columns;
}

} // namespace

bool is_blank(const AdjustmentRow& row) {
    return ranges::all_of(row.cells, [](const auto& cell) { return cell.second.empty(); });
}

std::optional<SetScore> parse_set_score(const std::string& text) {
    const std::size_t of = text.find(" of ");
    const Figure points = parse_decimal(trim(text.substr(0, of)));
    const Figure out_of = of == not_found ? std::nullopt : parse_decimal(trim(text.substr(of + 4)));
    return points && (of == not_found || out_of > 0.0) ? std::optional(SetScore{*points, out_of})
                                                       : std::nullopt;
}

std::vector<AdjustmentRow> read_adjustments(const fs::path& path, Strings& warnings) {
    const std::string file = path;
    const Sheet sheet = read_sheet(file, read_sheet_file(path), sense_as_adjustments);
    auto cells = ranges::find_if(sheet.rows(), has_student_heading);
    if (cells == sheet.rows().end())
        throw InputError(file, 1, "no column is headed `student`");
    const Strings columns = read_headings(*cells, file, warnings);
    std::vector<AdjustmentRow> rows;
    while (++cells != sheet.rows().end()) {
        if (has_student_heading(*cells) || cells->at(0).starts_with("# ") || cells->at(0).starts_with("```"))
            continue;
        AdjustmentRow& row = rows.emplace_back(AdjustmentRow{file, cells->line});
        for (std::size_t at = 0; at < std::max(columns.size(), cells->cells.size()); ++at) {
            const std::string text = cells->at(at);
            if (at >= columns.size() && !text.empty())
                throw InputError(
                    file, row.line,
                    "it has more cells than there are headings; put quotes around one that holds a comma");
            if (at >= columns.size() || columns[at].empty())
                continue;
            if (const std::string problem = problem_in(columns[at], text); !text.empty() && !problem.empty())
                throw InputError(file, row.line, problem);
            (columns[at] == "student" ? row.student : row.cells[columns[at]]) = text;
        }
        if (row.student.empty())
            throw InputError(file, row.line, "the student is not named");
    }
    return rows;
}

std::string name_of_file(const fs::path& given, const fs::path& folder, std::vector<KnownFile>& files) {
    std::error_code ignored; // A pipe has no real path.
    fs::path path = fs::weakly_canonical(fs::absolute(given), ignored);
    path = is_file(path) ? path : fs::absolute(given);
    const KnownFile file{given.lexically_normal(), path,
                         path.lexically_relative(fs::weakly_canonical(folder))};
    auto known = ranges::find(files, file.path, &KnownFile::path);
    // If the folder moved, its old neighbour is gone. Version 2 knew a file only as it was typed.
    if (known == files.end())
        known = ranges::find_if(files, [&](const KnownFile& old) {
            return old.path_from_folder.empty() ? old.name == file.name
                                                : old.path_from_folder == file.path_from_folder;
        });
    if (known != files.end())
        return (*known = {known->name, file.path, file.path_from_folder}).name;
    std::string name = ranges::count(files, file.name, &KnownFile::name) == 0 ? file.name : file.path;
    while (ranges::count(files, name, &KnownFile::name) > 0)
        name += "+";
    return files.emplace_back(KnownFile{name, file.path, file.path_from_folder}).name;
}

Decisions changes_in(const AdjustmentRow& row, double most_points, Said& said) {
    Decisions changes;
    const auto take = [&](What what, const std::string& text) {
        std::string& last = said[row.student][what];
        if (means_the_same(what, last, text))
            return false;
        last = text;
        changes.push_back({what, row.student, text, what == What::score ? formatted("{}", most_points) : "",
                           row.file, row.line, row.run});
        return true;
    };
    for (const auto& [column, text] : row.cells)
        // A score replaces any earlier `add` that does not stand beside it.
        if (take(what_of(column), text) && column == "score" && !text.empty() && !row.cells.contains("add"))
            take(What::add, "");
    if (row.cells.empty())
        take(What::reset, "all");
    if (is_blank(row))
        for (const std::string& column : adjustment_columns)
            take(what_of(column), "");
    return changes;
}

Decisions new_decisions(std::vector<AdjustmentRow> rows, const Decisions& before, double most_points,
                        const std::function<std::string(const std::string&)>& meaning, Strings& warnings) {
    if (rows.empty())
        return {};
    const std::string file = rows[0].file;
    Said said;
    std::set<std::string> adjusted_elsewhere;
    for (const Decision& old : before) {
        if (old.what <= What::reset && old.file == file)
            said[old.about][old.what] = old.value;
        else if (old.what < What::reset)
            adjusted_elsewhere.insert(meaning(old.about));
    }
    std::map<std::string, std::string> unlisted; // The old name, by its meaning.
    std::set<std::string> listed;
    for (const AdjustmentRow& row : rows)
        listed.insert(row.student);
    for (const auto& [student, cells] : said)
        if (!listed.contains(student))
            unlisted[meaning(student)] = student;

    const bool is_all_blank = ranges::all_of(rows, is_blank);
    Decisions decisions;
    Strings held_elsewhere;
    for (AdjustmentRow& row : rows) {
        const std::string who = meaning(row.student);
        if (const auto old = unlisted.extract(who); old && !said.contains(row.student))
            row.student = old.mapped();
        const Decisions changes = changes_in(row, most_points, said);
        append(decisions, changes);
        if (is_blank(row) && !row.cells.empty() && (is_all_blank || !changes.empty()) &&
            adjusted_elsewhere.contains(who))
            held_elsewhere.push_back(quote(row.student));
    }
    if (!held_elsewhere.empty())
        warnings.push_back(
            formatted("empty cells in {} leave what other files say of {}; a file whose only column is "
                      "`student` takes back everything",
                      file, join(held_elsewhere, ", ")));
    Strings absent;
    for (const auto& [who, student] : unlisted)
        if (ranges::any_of(said[student], [](const auto& cell) {
                return cell.first != What::reset && !cell.second.empty();
            }))
            absent.push_back(quote(student));
    if (!absent.empty())
        warnings.push_back(formatted(
            "{} no longer lists {}, whose adjustments still hold; a row with empty cells takes them back",
            file, join(absent, ", ")));
    return decisions;
}

} // namespace mdriver
