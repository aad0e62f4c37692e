#include "mdriver/grade/publish/publish.hpp"

#include "mdriver/grade/publish/feedback.hpp"
#include "mdriver/grade/publish/history.hpp"
#include "mdriver/report/class_page.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/sandbox/confinement.hpp"
#include "mdriver/support/errors.hpp"

#include <nlohmann/json.hpp>

#include <fstream>
#include <set>

namespace mdriver {
namespace {

/// Who the platform or the source says took part.
Strings team_of(const Row& row) {
    Strings team;
    if (row.hand_in != nullptr && row.hand_in->sender.members.size() > 1)
        for (const Person& person : row.hand_in->sender.members)
            team.push_back(person.name);
    else if (row.summary && row.summary->team.size() == 5)
        for (const std::size_t member : {1, 3})
            if (const Strings& declared = row.summary->team; !declared[member].empty())
                team.push_back(formatted("{} ({})", declared[member], declared[member + 1]));
    return team;
}

Receipt receipt_of(const Row& row) {
    return row.hand_in != nullptr ? row.hand_in->receipt : Receipt();
}

std::string comment_of(const Row& row) {
    return join(row.mark.adjustment.comments(), " / ");
}

const Strings csv_headings =
    words("student score status valid_traces traces util kops relative index faults trace_tuned "
          "late submitted attempt team id notes feedback name points late_days late_penalty "
          "adjustment comment same_as to_do stock_passes");

Strings csv_row(const Row& row) {
    const auto cell = [](Figure value, int decimals) {
        return value ? format_figure(value, 1, decimals) : "";
    };
    const Mark& mark = row.mark;
    Strings cells{row.student, cell(mark.score, 2), std::string(name_of(row.standing))};
    if (const auto& summary = row.summary)
        append(cells, {std::to_string(summary->valid_traces), std::to_string(summary->traces),
                       cell(summary->util, 4), cell(summary->kops, 0), cell(summary->relative, 3),
                       cell(summary->index, 2), join(summary->faults, " "), cell(summary->tuned_gain, 1)});
    cells.resize(11);
    append(cells,
           {mark.lateness.is_late ? "yes" : "no", receipt_of(row).submitted, receipt_of(row).attempt,
            join(team_of(row), " + "), row.id, join(row.notes, ". "),
            row.file_name.empty() ? "" : "feedback/" + row.file_name + ".txt", row.shown_name(),
            cell(mark.points, 2), mark.lateness.doubt.empty() ? std::to_string(mark.lateness.days) : "",
            cell(mark.late_penalty, 2), mark.adjustment.describe(), comment_of(row), join(row.same_as, "; "),
            join(row.to_do, ". "), row.stock_passes()});
    return cells;
}

Json json_row(const Row& row, const Json& report) {
    const auto number = [](Figure figure) { return figure ? Json(*figure) : Json(); };
    const Mark& mark = row.mark;
    return {{"student", row.student},
            {"score", number(mark.score)},
            {"status", name_of(row.standing)},
            {"notes", row.notes},
            {"late", mark.lateness.is_late},
            {"submitted", receipt_of(row).submitted},
            {"attempt", receipt_of(row).attempt},
            {"team", team_of(row)},
            {"name", row.shown_name()},
            {"members", row.members},
            {"points", number(mark.points)},
            {"late_days", mark.lateness.doubt.empty() ? Json(mark.lateness.days) : Json()},
            {"late_penalty", mark.late_penalty},
            {"adjustment", mark.adjustment.describe()},
            {"comment", comment_of(row)},
            {"same_as", row.same_as},
            {"to_do", row.to_do},
            {"stock_passes", row.stock_passes()},
            {"report", report}};
}

ClassPageRow page_row(const Row& row, const std::string& source_name) {
    const Summary summary = row.summary.value_or(Summary{});
    Strings notes = row.notes;
    for (const std::string& said : {row.mark.adjustment.describe(), comment_of(row)})
        if (!said.empty())
            notes.push_back(said);
    return {row.student,
            row.shown_name(),
            row.file_name,
            std::string(name_of(row.standing)),
            row.mark.score,
            row.summary ? Figure(summary.valid_traces) : std::nullopt,
            summary.util,
            summary.kops,
            summary.tuned_gain,
            row.mark.lateness.is_late,
            summary.faults,
            row.to_do,
            notes,
            row.hand_in != nullptr && row.hand_in->standing == Standing::graded
                ? Strings{"sources", row.hand_in->file_name, source_name}
                : Strings(),
            row.mark.is_replaced};
}

/// Returns the row's report, or null.
Json publish_files(const Row& row, const HandIn& hand_in, const Assignment& assignment,
                   const GradingFolder& folder) {
    const fs::path sources = folder.path() / "sources" / hand_in.file_name;
    if (const SourceFiles files = folder.sources_of(hand_in); read_source_folder(sources) != files) {
        fs::remove_all(sources);
        for (const auto& [name, text] : files)
            write_file(sources / name, text);
    }
    const fs::path feedback = folder.path() / "feedback" / (row.file_name + ".txt");
    const fs::path result = folder.path() / "results" / (row.file_name + ".json");
    if (!row.summary) {
        write_file(feedback,
                   format_no_feedback(assignment, row.standing, hand_in.note, row.mark, row.shown_name()));
        fs::remove(result);
        return {};
    }
    const Report report = scored_report(hand_in, assignment, folder);
    Json json = report_json(report);
    write_file(feedback, format_feedback(report, assignment, hand_in.note, row.mark, row.shown_name()));
    write_file(result, dump({{"key", folder.measurement_file(hand_in, assignment.conditions).stem()},
                             {"report", json}}));
    return json;
}

void remove_leftovers(const std::vector<Row>& rows, const GradingFolder& folder) {
    std::set<std::string> names;
    for (const Row& row : rows)
        names.insert({"sources/" + row.file_name, "feedback/" + row.file_name + ".txt",
                      "results/" + row.file_name + ".json"});
    for (const char* inner : {"results", "feedback", "sources"})
        for (const fs::path& item : list_folder(folder.path() / inner))
            if (!names.contains(inner / item.filename()))
                fs::remove_all(item);
}

void write_claims(const GradedClass& graded, const fs::path& file) {
    Rows table{{"student", "submission", "name"}};
    for (const Row& row : graded.rows)
        if (!row.claimed_by.empty() && row.person)
            table.push_back({graded.list->sure_name(*row.person), row.claimed_by, row.name});
    if (table.size() > 1)
        write_file(file, format_csv(table));
    else
        fs::remove(file);
}

} // namespace

// A report at a time, so that memory does not grow with the class.
void publish(const GradedClass& graded, const ClassRecord& record, const Assignment& assignment,
             const GradingFolder& folder) {
    const std::vector<Row>& rows = graded.rows;
    write_claims(graded, folder.path() / "claims.csv");
    write_file(folder.path() / "journal.csv", format_journal(record));
    Json sandbox;
    for (const Protection& protection : protections())
        sandbox[protection.name] = protection.active;
    const fs::path unfinished = folder.path() / ".grades.part";
    std::ofstream out(unfinished);
    out << formatted(R"({{"schema": {}, "max_score": {}, "sandbox": {}, "submissions": [)", json_schema,
                     assignment.most_points(), sandbox.dump());
    std::string table = format_csv({csv_headings});
    std::vector<ClassPageRow> page;
    for (const Row& row : rows) {
        if (!row.is_listed)
            continue;
        out << (page.empty() ? "\n" : ",")
            << dump(json_row(row, row.hand_in != nullptr
                                      ? publish_files(row, *row.hand_in, assignment, folder)
                                      : Json()),
                    -1);
        table += format_csv({csv_row(row)});
        page.push_back(page_row(row, assignment.course.source_name));
    }
    out << "]}\n";
    out.close();
    if (!out)
        throw MachineError(with_reason("cannot write " + unfinished.string()));
    fs::rename(unfinished, folder.path() / "grades.json");
    write_file(folder.path() / "grades.csv", table);
    write_file(folder.path() / "index.html",
               format_class_page(assignment.course.title, page, assignment.most_points()));
    remove_leftovers(rows, folder);
}

} // namespace mdriver
