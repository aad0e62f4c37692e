#include "mdriver/grade/grading_folder.hpp"

#include "mdriver/report/json.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/sandbox/confinement.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"

#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <sys/file.h>

#include <cmath>
#include <fstream>
#include <set>

namespace mdriver {
namespace {

constexpr std::array own_folders{"results", "feedback", "sources"};

Figure figure_in(const Json& json, const char* key) {
    return json.contains(key) && json[key].is_number() ? Figure(json[key].get<double>()) : std::nullopt;
}

Summary summary_of(const Json& report) {
    Summary summary{.points = std::round(100 * report.at("points").get<double>()) / 100,
                    .index = report.at("index").at("total"),
                    .traces = report.at("traces").size(),
                    .team = report.at("team")};
    if (report.at("valid").get<bool>()) {
        summary.util = figure_in(report, "util");
        summary.kops = figure_in(report, "kops");
        summary.relative = figure_in(report, "relative");
    }
    summary.tuned_gain = figure_in(report, "tuned_gain");
    for (const Json& trace : report.at("traces"))
        summary.valid_traces += trace.at("valid").get<bool>() ? 1 : 0;
    for (const Json& finding : report.at("findings"))
        if (!is_one_of(finding.at("kind").get<std::string>(), summary.faults))
            summary.faults.push_back(finding.at("kind"));
    return summary;
}

Rows csv_rows(const std::vector<Row>& rows) {
    const auto cell = [](Figure value, int decimals) {
        return value ? format_figure(value, 1, decimals) : "";
    };
    Rows table{{"student", "score", "status", "valid_traces", "traces", "util", "kops", "relative", "index",
                "faults", "trace_tuned", "late", "submitted", "attempt", "team", "id", "notes", "feedback"}};
    for (const Row& row : rows) {
        const Submission& submission = row.submission;
        Strings cells{submission.student, cell(row.score(), 2), std::string(name_of(row.standing))};
        if (const auto& summary = row.summary)
            append(cells,
                   {std::to_string(summary->valid_traces), std::to_string(summary->traces),
                    cell(summary->util, 4), cell(summary->kops, 0), cell(summary->relative, 3),
                    cell(summary->index, 2), join(summary->faults, " "), cell(summary->tuned_gain, 1)});
        cells.resize(11);
        const Person first = submission.members.empty() ? Person() : submission.members[0];
        append(cells,
               {submission.late ? "yes" : "no", submission.submitted, submission.attempt,
                join(team_of(row), " + "),
                first.platform_id.empty() ? join(first.logins, " ") : first.platform_id,
                join(row.notes, ". "), row.file_name.empty() ? "" : "feedback/" + row.file_name + ".txt"});
        table.push_back(std::move(cells));
    }
    return table;
}

} // namespace

GradingFolder::GradingFolder(fs::path path) : path_(std::move(path)) {
    const fs::path marker = path_ / ".mdriver-grading";
    if (is_file(marker) && parse_count(trim(read_file(marker))) > std::uint64_t{grading_folder_version})
        throw InputError(formatted("{} was written by a newer mdriver", path_.string()));
    for (const char* name : own_folders)
        if (!is_file(marker) && fs::exists(path_ / name))
            throw InputError(
                formatted("{} already holds '{}', which grade would replace; give another folder",
                          path_.string(), name));
    std::error_code ignored;
    fs::create_directories(path_, ignored);
    require_writable(marker);
    if (!is_file(marker))
        write_file(marker, formatted("{}\n", grading_folder_version));
    lock_ = Descriptor(open(marker.c_str(), O_RDWR | O_CLOEXEC));
    if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw InputError(formatted("another run is grading into {}", path_.string()));
}

fs::path GradingFolder::result_of(const Row& row) const {
    return path_ / "results" / (row.file_name + ".json");
}

std::optional<Summary> GradingFolder::find_result(const Row& row, const std::string& key) const try {
    if (!is_file(result_of(row)) || !is_file(path_ / "feedback" / (row.file_name + ".txt")))
        return std::nullopt;
    const Json stored = Json::parse(read_file(result_of(row)));
    return stored.at("key") == key ? std::optional(summary_of(stored.at("report"))) : std::nullopt;
} catch (const Json::exception&) {
    return std::nullopt; // Cut short by a crash of the machine, and so to be graded again.
}

Summary GradingFolder::store_result(const Row& row, const std::string& key, const Report& report) const {
    const std::string text = dump({{"key", key}, {"report", report_json(report)}});
    write_file(result_of(row), text);
    return summary_of(Json::parse(text)["report"]);
}

void GradingFolder::forget_result(const Row& row) const {
    fs::remove(result_of(row));
}

void GradingFolder::store_sources(const Row& row, const StudentFiles& student) const {
    const fs::path folder = path_ / "sources" / row.file_name;
    fs::remove_all(folder);
    for (const auto& [name, text] : student.files)
        write_file(folder / name, text);
}

void GradingFolder::store_feedback(const Row& row, const std::string& text) const {
    write_file(path_ / "feedback" / (row.file_name + ".txt"), text);
}

void GradingFolder::store_grades(const std::vector<Row>& rows, double most_points) const {
    store_json(rows, most_points);
    write_file(path_ / "grades.csv", format_csv(csv_rows(rows)));
    std::set<std::string> names;
    for (const Row& row : rows)
        names.insert({row.file_name, row.file_name + ".txt", row.file_name + ".json"});
    for (const char* folder : own_folders)
        for (const fs::path& item : list_folder(path_ / folder))
            if (!names.contains(item.filename()))
                fs::remove_all(item);
}

// A report at a time, so that memory does not grow with the class.
void GradingFolder::store_json(const std::vector<Row>& rows, double most_points) const {
    Json sandbox;
    for (const Protection& protection : protections())
        sandbox[protection.name] = protection.active;
    const fs::path unfinished = path_ / ".grades.part";
    std::ofstream out(unfinished);
    out << formatted(R"({{"schema": {}, "max_score": {}, "sandbox": {}, "submissions": [)", json_schema,
                     most_points, sandbox.dump());
    for (const Row& row : rows) {
        const Figure score = row.score();
        out << (&row == rows.data() ? "\n" : ",")
            << dump({{"student", row.submission.student},
                     {"score", score ? Json(*score) : Json()},
                     {"status", name_of(row.standing)},
                     {"notes", row.notes},
                     {"late", row.submission.late},
                     {"submitted", row.submission.submitted},
                     {"attempt", row.submission.attempt},
                     {"team", team_of(row)},
                     {"report", row.summary ? Json::parse(read_file(result_of(row))).at("report") : Json()}},
                    -1);
    }
    out << "]}\n";
    out.close();
    if (!out)
        throw MachineError(with_reason("cannot write " + unfinished.string()));
    fs::rename(unfinished, path_ / "grades.json");
}

void name_files(std::vector<Row>& rows) {
    constexpr std::size_t longest = 100;
    const auto plain_name = [&](const Row& row) {
        std::string name = printable(row.submission.student.substr(0, longest));
        for (char& letter : name)
            if (letter >= 0 && std::isalnum(letter) == 0 && !contains("-_.@+", {&letter, 1}))
                letter = '_';
        return name.empty() || name[0] == '.' || name[0] == '-' ? "_" + name : name;
    };
    std::map<std::string, int> uses;
    for (const Row& row : rows)
        ++uses[lowercase(plain_name(row))];
    for (Row& row : rows) {
        const std::string name = plain_name(row);
        const bool will_do = uses[lowercase(name)] == 1 && name.size() <= 2 * longest;
        row.file_name = will_do ? name
                                : printable(name.substr(0, longest / 2)) + "~" +
                                      Digest().add(row.submission.student).hex().substr(0, 12);
    }
}

Strings team_of(const Row& row) {
    Strings team;
    if (row.submission.members.size() > 1)
        for (const Person& person : row.submission.members)
            team.push_back(person.name);
    else if (row.summary && row.summary->team.size() == 5)
        for (const std::size_t member : {1, 3})
            if (const Strings& declared = row.summary->team; !declared[member].empty())
                team.push_back(formatted("{} ({})", declared[member], declared[member + 1]));
    return team;
}

} // namespace mdriver
