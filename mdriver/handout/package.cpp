#include "mdriver/handout/package.hpp"

#include "mdriver/grade/grader.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/lab/compiler_flags.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/writer.hpp"

namespace mdriver {
namespace {

using Files = std::vector<ArchivedFile>;

/// A trace's own file where there is one, so that its lines are those that students see.
Strings add_traces(Files& files, const std::string& folder, Traces traces, HeaderStyle style) {
    Strings names;
    for (const Trace& trace : traces) {
        if (is_one_of(trace.name, names))
            throw InputError(formatted("two traces are named {}", trace.name));
        names.push_back(trace.name);
        files.push_back({folder + trace.name,
                         is_file(trace.path) ? read_file(trace.path, 2 * GiB) : format_trace(trace, style)});
    }
    return names;
}

Files course_files(const Course& course, const TraceSet& traces) {
    // The package makes its own twins.
    Course plain = course;
    plain.twins = {};
    const Assignment assignment = make_assignment(plain, traces.traces, {}, "");
    const Traces all = assignment.traces;
    Files files{{"mdriver", own_bytes(), true}};
    Settings settings = settings_of(course);
    set(settings, "traces.folder", "traces");
    set(settings, "traces.public",
        add_traces(files, "traces/", all.first(assignment.public_traces), course.traces.header));
    const Strings hidden =
        add_traces(files, "hidden/", all.subspan(assignment.public_traces), course.traces.header);
    set(settings, "traces.hidden_folder", hidden.empty() ? Setting::Value() : "hidden");
    set(settings, "traces.hidden", hidden);
    set(settings, "build.flags", assignment.flags);
    set(settings, "build.headers", "include");
    set(settings, "build.source_folder", {});
    Strings support;
    for (const auto& [name, text] : assignment.support)
        files.push_back({support.emplace_back("support/" + name), text});
    set(settings, "build.support", support.empty() ? Setting::Value() : support);
    for (const auto& [name, text] : assignment.headers)
        files.push_back({"include/" + name, text});
    if (const fs::path speeds = course.folder / "throughputs.txt"; is_file(speeds))
        files.push_back({"throughputs.txt", read_file(speeds)});
    files.push_back({std::string(course_file_name), format_settings(settings)});
    return files;
}

} // namespace

std::vector<fs::path> make_package(const std::string& platform, const fs::path& file, const Course& course,
                                   const TraceSet& traces, const std::string& flags) {
    Files files = course_files(course, traces);
    const Settings settings = settings_of(course);
    const bool wants_clang =
        compiler_family(course.compiler) == "clang" ||
        std::any_of(settings.begin(), settings.end(), [](const Setting& setting) {
            return setting.key == "build.compiler" && setting.value == Setting::Value("clang");
        });
    if (platform == "gradescope") {
        for (const char* script : {"setup.sh", "run_autograder"})
            files.push_back({script,
                             fill_template(script, {{"FLAGS", flags},
                                                    {"COMPILERS", wants_clang ? "clang" : "gcc cc clang"}}),
                             true});
        write_file(file, make_archive(files, ArchiveFormat::zip));
        return {file};
    }
    for (ArchivedFile& each : files)
        each.path.insert(0, "autograder/");
    const fs::path makefile = file.parent_path() / "autograde-Makefile";
    write_file(file, make_archive(files, ArchiveFormat::tar));
    write_file(makefile, fill_template("autograde-Makefile", {{"FLAGS", replace_all(flags, "$", "$$")}}));
    return {file, makefile};
}

} // namespace mdriver
