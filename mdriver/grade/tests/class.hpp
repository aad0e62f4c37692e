#pragma once

#include "mdriver/support/archive.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

namespace mdriver::testing {

/// A lab with a small course: one public trace and one hidden one, and short limits.
class Class : public Lab {
public:
    Class() {
        write("mdriver.toml", "bits = 64\n[traces]\nfolder = 'traces'\nhidden_folder = "
                              "'hidden'\n[score]\nthroughput_max = 0.001\n"
                              "[limits]\nhang_seconds = 0.3\nblocked_seconds = 0.3\nbuild_seconds = 20\n");
        write("traces/t.rep", tiny_trace);
        write("hidden/secret.rep", "a 0 31337\na 1 8\nf 0\n");
    }

    /// The rows of grades.json, by student.
    json grade(const std::string& arguments = "class") {
        last = mdriver("grade -o out --allow-weak-sandbox " + arguments);
        INFO(last.out << last.err);
        REQUIRE(last.code == 0);
        json rows;
        const json grades = json::parse(read("out/grades.json"));
        for (const json& row : grades["submissions"])
            rows[row["student"].get<std::string>()] = row;
        return rows;
    }

    /// A sound allocator then earns `points`, and any other none.
    void set_rubric(int points, const std::string& more = "") {
        const std::string text = read("mdriver.toml");
        write("mdriver.toml", text.substr(0, text.find("[rubric]")) +
                                  "[rubric]\nindex_points = 0\npoints_per_trace = 0\n" +
                                  "correctness_points = " + std::to_string(points) + "\n" + more);
    }

    Outcome last;
};

/// Runs a command, and kills it as it renames its `count`th file. Returns false if it ended before that.
inline bool kill_at_rename(const Lab& lab, int count, const std::string& command) {
    return lab.shell(formatted("mkdir -p tmp; chmod 755 . tmp; ASAN_OPTIONS=detect_leaks=0 TMPDIR=$PWD/tmp "
                               "strace -o /dev/null "
                               "-e trace=/^rename -e inject=/^rename:signal=KILL:when={} {}",
                               count, command))
               .code != 0;
}

inline std::string zip(const std::vector<ArchivedFile>& files) {
    return make_archive(files, ArchiveFormat::zip);
}

inline std::string sound() {
    return allocator_with({});
}

/// No two are the same code.
inline std::string sound(int which) {
    return allocator_with({.init = "mem_sbrk(" + std::to_string(16 * which) + ");"});
}

/// `members` are the last four strings of `team`.
inline std::string with_team(std::string source, const std::string& members) {
    const std::size_t team = source.find("team_t team");
    return source.replace(team, source.find(';', team) - team, "team_t team = {\"x\", " + members + "}");
}

inline const std::string ten_percent_a_day =
    "[late]\ndue = 2026-03-01T23:59:00\ntime_zone = 'America/New_York'\npercent_per_day = 10\n";

inline json scores(const json& rows) {
    json all;
    for (const auto& row : rows.items())
        all[row.key()] = row.value()["score"];
    return all;
}

inline std::string crashing() {
    return allocator_with({.free = "abort();"});
}

/// "valid", the kinds of its findings, or why it has no report.
inline std::string verdict(const json& row) {
    return row["status"] != "graded"        ? row["status"].get<std::string>()
           : row["report"]["valid"] == true ? "valid"
                                            : kinds(row["report"]);
}

inline json verdicts(const json& rows) {
    json all;
    for (const auto& row : rows.items())
        all[row.key()] = verdict(row.value());
    return all;
}

} // namespace mdriver::testing
