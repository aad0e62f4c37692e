#include "mdriver/fuzz/targets.hpp"

#include "mdriver/capture/import.hpp"
#include "mdriver/course/editions.hpp"
#include "mdriver/detect/config_header.hpp"
#include "mdriver/detect/lab_folder.hpp"
#include "mdriver/grade/journal/adjustment_file.hpp"
#include "mdriver/grade/journal/cells.hpp"
#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/roster/collect.hpp"
#include "mdriver/roster/people.hpp"
#include "mdriver/score/score.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"
#include "mdriver/trace/reader.hpp"
#include "mdriver/trace/writer.hpp"

namespace mdriver {
namespace {

/// Each target has a folder of its own.
fs::path saved_as(const fs::path& name, std::string_view bytes) {
    static const ScratchFolder folder;
    write_file(folder.path() / name, bytes);
    return folder.path() / name;
}

void require_round_trip(const Trace& trace) try {
    const Trace again =
        parse_trace(format_trace(trace, HeaderStyle::heap_first), "again", HeaderStyle::heap_first);
    if (again.requests.size() != trace.requests.size() || again.peak_payload != trace.peak_payload)
        throw std::logic_error("a trace that was written reads back as another");
} catch (const InputError& error) {
    throw std::logic_error(error.what());
}

void feed_trace(std::string_view bytes) {
    find_trace_problems(saved_as("trace/t.rep", bytes));
    require_round_trip(parse_trace(bytes, "t.rep", static_cast<HeaderStyle>(bytes.size() % 4)));
}

void feed_config(std::string_view bytes) {
    Macros macros;
    macros.read(saved_as("config/config.h", bytes));
    Course course = edition_named("2002");
    apply_settings(course, config_settings(macros), "config.h");
}

void feed_makefile(std::string_view bytes) {
    saved_as("makefile/mm.c", "int mm_init(void) { return 0; }");
    const LabFolder folder(saved_as("makefile/Makefile", bytes).parent_path());
    if (const Paths files = folder.allocator_files(); !files.empty())
        std::ignore = folder.sources(files, edition_named("2002"));
}

/// As an allocator, and as the driver whose score is to be recognised.
void feed_c(std::string_view bytes) {
    const CSource source(bytes);
    std::ignore = std::tuple(source.defines_function("mm_init"), source.result_type("mm_init"),
                             source.variable_line("errors"), source.macros_with_parameters(),
                             likeness_of({{"mm.c", std::string(bytes)}}));
    saved_as("c/config.h", "#define UTIL_WEIGHT .6\n#define AVG_LIBC_THRUPUT 600E3\n");
    const fs::path driver = saved_as("c/mdriver.c", bytes);
    std::ignore =
        LabFolder(driver.parent_path()).course("", {saved_as("c/mm.c", "int mm_init(void) { return 0; }")});
}

void feed_course(std::string_view bytes) {
    most_points(read_course_file(saved_as("course/mdriver.toml", bytes)), 3);
}

void feed_sheet(std::string_view bytes) {
    const fs::path file = saved_as("sheet/book.csv", bytes);
    try {
        Strings warnings;
        read_adjustments(file, warnings);
        return;
    } catch (const InputError&) { // Then it may be a gradebook.
    }
    const Roster roster(file);
    People people(roster.students());
    people.merge(roster.students());
    for (const Student& student : roster.students()) {
        parse_time(student.submitted);
        for (const Platform platform : {Platform::folder, Platform::canvas, Platform::moodle})
            std::ignore = people.owners_of({"", platform, {student.person}});
    }
    const Gradebook gradebook(roster, {"", "Malloc Lab"});
    ColumnCells cells;
    ColumnKeeper keeper("", cells, {});
    keeper.read_export(gradebook, "", false);
    std::ignore = keeper.fill(gradebook, std::vector<Figure>(roster.students().size(), 1.5), 55);
}

/// A path on each line. The whole is also what any receipt or metadata file holds.
void feed_names(std::string_view bytes) {
    const fs::path file = saved_as("names/any", bytes);
    Entries entries;
    for (const std::string& line : split(bytes, '\n')) {
        Strings path = split(line.substr(line.starts_with('#') ? 1 : 0), '/');
        std::erase(path, "");
        if (!path.empty())
            entries.push_back({.path = path, .file = file, .is_folder = line.ends_with('/')});
    }
    for (const Submission& submission : collect(entries, file.parent_path(), "mm.c", {{"jdoe"}}).submissions)
        for (const Attempt& attempt : submission.attempts)
            parse_time(attempt.receipt.submitted);
}

void feed_log(std::string_view bytes) {
    require_round_trip(import_log(saved_as("log/log", bytes), "", {.free_all = bytes.size() % 2 == 0}).trace);
}

} // namespace

bool feed(const std::string& target, std::string_view bytes) try {
    static const std::map<std::string, void (*)(std::string_view)> targets{
        {"trace", feed_trace},   {"config", feed_config}, {"makefile", feed_makefile}, {"c", feed_c},
        {"course", feed_course}, {"sheet", feed_sheet},   {"names", feed_names},       {"log", feed_log}};
    targets.at(target)(bytes);
    return true;
} catch (const InputError&) {
    return false;
}

} // namespace mdriver

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    static const char* const target = std::getenv("MDRIVER_FUZZ_TARGET");
    mdriver::feed(target != nullptr ? target : "trace", {bytes, size});
    return 0;
}
