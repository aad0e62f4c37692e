#include "mdriver/grade/store/format_1.hpp"

#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/roster/gradebook.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace mdriver {
namespace {

template <class Value>
std::optional<Value> unless_null(const Json& json, const char* key) {
    return json.contains(key) && !json[key].is_null() ? std::optional(json[key].get<Value>()) : std::nullopt;
}

template <class Enum>
Enum with_name(const std::string& name, std::span<const std::string_view> names) {
    const auto found = ranges::find(names, name);
    if (found == names.end())
        throw InputError(formatted("the grading folder has the unknown word {}", quote(name)));
    return static_cast<Enum>(found - names.begin());
}

Finding old_finding(const Json& json, const Measurement& report) {
    Finding finding{.kind = with_name<Kind>(json.at("kind"), kind_names),
                    .severity = json.at("severity") == "error" ? Severity::error : Severity::warning,
                    .message = json.at("summary"),
                    .line = unless_null<std::uint32_t>(json, "line").value_or(0)};
    const std::string rest = json.at("message").get<std::string>().substr(finding.message.size());
    for (const std::string& line : split(rest, '\n'))
        if (!line.empty())
            finding.details.push_back(line.substr(line.starts_with("  ") ? 2 : 0));
    for (std::size_t trace = 0; trace < report.traces.size(); ++trace)
        if (json.at("trace") == report.traces[trace].name)
            finding.trace = trace;
    if (const Json& source = json.at("source"); !source.is_null())
        finding.source = {source.at("file"), source.at("line"), source.at("function")};
    return finding;
}

Measurement old_report(const Json& json) {
    Measurement report{.allocator = json.at("allocator"),
                       .edition = json.at("edition"),
                       .bits = json.at("bits"),
                       .built = !json.contains("compiler_output"),
                       .counted = json.at("cost") == "count",
                       .spread = unless_null<double>(json, "spread"),
                       .notes = json.at("notes"),
                       .team = json.at("team"),
                       .compiler_output = json.value("compiler_output", ""),
                       .global_bytes = json.at("global_bytes"),
                       .first_tuned_gain = unless_null<double>(json, "tuned_gain")};
    const Figure relative = unless_null<double>(json, "relative");
    for (const Json& each : json.at("traces")) {
        const Figure secs = unless_null<double>(each, "secs");
        report.traces.push_back(
            {.name = each.at("name"),
             .path = each.at("name"),
             .weight = each.at("weight"),
             .ops = each.at("ops"),
             .peak_payload = each.at("peak_payload"),
             .valid = each.at("valid"),
             .heap_size = unless_null<std::uint64_t>(each, "heap_size"),
             .plain_util = unless_null<double>(each, "util"),
             .secs = secs,
             // Only the ratio over all traces was kept. These give it back under any mean.
             .typical_secs = secs,
             .baseline_secs = secs && relative ? Figure(*secs * *relative) : std::nullopt});
    }
    for (const Json& each : json.at("findings"))
        report.findings.push_back(old_finding(each, report));
    return report;
}

/// The platform was not recorded, but each filled in its own choice of fields.
Platform old_platform(const std::string& label, const std::string& id, const Receipt& receipt) {
    constexpr std::size_t stamp_digits = 14;
    if (!receipt.submitted.empty())
        return receipt.attempt.size() == stamp_digits ? Platform::blackboard : Platform::gradescope;
    if (id != label && parse_count(id))
        return receipt.attempt.empty() ? Platform::moodle : Platform::canvas;
    if (receipt.attempt.empty())
        return Platform::folder;
    return label == "submission_" + receipt.attempt ? Platform::gradescope
           : contains(label, "@")                   ? Platform::autolab
                                                    : Platform::handin;
}

Sender old_sender(const Json& row, std::string id, const Receipt& receipt) {
    const std::string student = row.at("student");
    if (id.starts_with('\'') && !student.starts_with('\''))
        id.erase(0, 1); // It kept a spreadsheet from taking the cell for a formula.
    const std::string told_apart = formatted(" ({})", id.substr(0, id.find(' ')));
    const std::string label =
        student.substr(0, student.size() - (student.ends_with(told_apart) ? told_apart.size() : 0));
    Sender sender{student, old_platform(label, id, receipt), {{label, {label}}}};
    if (sender.platform == Platform::canvas || sender.platform == Platform::moodle)
        sender.members[0].platform_id = id;
    if (sender.platform != Platform::gradescope)
        return sender;
    if (!id.empty())
        sender.members[0].logins = words(id);
    // Otherwise it is the source's `team`, with ids in brackets.
    if (const Strings team = row.at("team"); team.size() > 1 && team[0] == label)
        for (std::size_t member = 1; member < team.size(); ++member)
            sender.members.push_back({team[member]});
    return sender;
}

/// The filled gradebook stands in for the export. Our column is the one that holds the most of our scores.
void adopt_gradebook(const GradingFolder& folder, RecordOfFormat2& record) {
    const fs::path file = folder.path() / "gradebook.csv";
    if (!is_file(file))
        return;
    const Roster roster(file);
    const auto is_ours = [&](const std::string& cell) {
        const auto value = parse_decimal(cell);
        return value && cell.size() > 3 && !parse_count(cell.substr(cell.size() - 3)) &&
               (*value == 0 || ranges::any_of(record.kept.published, [&](const auto& last) {
                   return last.score && is_same_score(*last.score, *value);
               }));
    };
    std::size_t most_votes = 0;
    for (std::size_t column = 0; roster.headings() != nullptr && column < roster.headings()->cells.size();
         ++column) {
        std::map<std::string, std::vector<double>> cells;
        std::size_t votes = 0;
        for (const Student& student : roster.students()) {
            if (const std::string cell = roster.sheet().rows()[student.rows.begin()->second].at(column);
                is_ours(cell)) {
                cells[student.key()] = {parse_decimal(cell).value_or(0)};
                votes += parse_decimal(cell) == 0.0 ? 1 : roster.students().size();
            }
        }
        if (votes > most_votes) {
            most_votes = votes;
            record.kept.filled_column = roster.headings()->at(column);
            record.written = {{record.kept.filled_column, cells}};
        }
    }
    if (most_votes > 0)
        write_file(folder.store() / "gradebook.csv", read_file(file, GiB));
}

void import_row(const Json& row, const Sheet::Row& cells, const GradingFolder& folder,
                RecordOfFormat2& record) {
    constexpr std::size_t id_column = 15;
    constexpr std::size_t feedback_column = 17;
    const std::string student = row.at("student");
    Published& last = record.kept.published.emplace_back(
        Published{.name = student, .score = unless_null<double>(row, "score")});
    if (cells.at(feedback_column).empty()) {
        record.kept.absentees.push_back(student);
        return;
    }
    HandIn hand_in{.file_name = fs::path(cells.at(feedback_column)).stem(),
                   .receipt = {0, row.at("attempt"), row.at("submitted"), row.at("late")},
                   .standing = with_name<Standing>(row.at("status"), standing_names),
                   .run = 1,
                   .seen = time_now().clock};
    hand_in.sender = old_sender(row, cells.at(id_column), hand_in.receipt);
    hand_in.receipt.order = parse_count(hand_in.receipt.attempt).value_or(0);
    for (const std::string note : row.at("notes"))
        if (hand_in.note.empty() && !note.starts_with("matches no") && !note.starts_with("the grader failed"))
            hand_in.note = note;
    // Its only file was a receipt or a link, which the older release did not look into.
    hand_in.may_be_elsewhere =
        hand_in.standing == Standing::empty && hand_in.sender.platform == Platform::blackboard;

    const SourceFiles files = read_source_folder(folder.path() / "sources" / hand_in.file_name);
    if (!files.empty()) {
        hand_in.standing = Standing::graded;
        hand_in.contents = folder.store_sources(files);
        hand_in.likeness = likeness_of(files);
    }
    if (const fs::path result = folder.path() / "results" / (hand_in.file_name + ".json"); is_file(result)) {
        if (const Json stored = Json::parse(read_file(result, GiB), nullptr, false);
            stored.contains("report")) {
            record.kept.edition = stored["report"].at("edition");
            folder.store_measurement(hand_in, format_1_conditions,
                                     {.method = 1, .measured = old_report(stored["report"])});
        }
    }
    last.hand_in = hand_in.sender.key();
    last.points = last.score;
    last.contents = hand_in.contents;
    for (std::size_t member = 1; member < hand_in.sender.members.size(); ++member) {
        Published shared = record.kept.published.back();
        shared.name = hand_in.sender.members[member].name;
        record.kept.published.push_back(shared);
    }
    record.kept.older_hand_ins.latest.push_back(std::move(hand_in));
}

} // namespace

RecordOfFormat2 import_format_1(const GradingFolder& folder) try {
    const fs::path copy = folder.store() / "format-1";
    fs::remove_all(copy);
    fs::create_directories(copy);
    for (const char* name : {"grades.json", "grades.csv", "gradebook.csv", "results", "feedback", "sources"})
        if (fs::exists(folder.path() / name))
            fs::copy(folder.path() / name, copy / name, fs::copy_options::recursive);

    RecordOfFormat2 record;
    if (!is_file(folder.path() / "grades.csv"))
        return record; // Its first run never ended.
    record.runs = 1;
    const Json rows = Json::parse(read_file(folder.path() / "grades.json", 4 * GiB)).at("submissions");
    const Sheet table(read_file(folder.path() / "grades.csv", GiB), ',');
    if (table.rows().size() != rows.size() + 1)
        throw InputError(
            formatted("{}: grades.csv and grades.json do not list the same students; restore them, or "
                      "grade into a new folder",
                      folder.path().string()));
    for (std::size_t at = 0; at < rows.size(); ++at)
        import_row(rows[at], table.rows()[at + 1], folder, record);
    adopt_gradebook(folder, record);
    return record;
} catch (const Json::exception& error) {
    throw InputError(
        formatted("{} cannot be read as a grading folder: {}", folder.path().string(), error.what()));
}

} // namespace mdriver
