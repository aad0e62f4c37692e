#include "mdriver/handout/package.hpp"

#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/digest.hpp"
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
    const Assignment assignment = make_assignment(plain, traces.traces, {});
    const Traces all = assignment.traces;
    Files files{{"mdriver", own_bytes(), true}};
    Settings settings = settings_of(course);
    // The platform applies its own late rules.
    std::erase_if(settings, [](const Setting& setting) { return setting.key.starts_with("late."); });
    set(settings, "traces.folder", "traces");
    set(settings, "traces.public",
        add_traces(files, "traces/", all.first(assignment.public_traces), course.traces.header));
    const Strings hidden =
        add_traces(files, "hidden/", all.subspan(assignment.public_traces), course.traces.header);
    set(settings, "traces.hidden_folder", hidden.empty() ? Setting::Value() : "hidden");
    set(settings, "traces.hidden", hidden);
    if (!course.giants.names.empty())
        set(settings, "giant.traces",
            add_traces(files, "traces/", load_giant_traces(course, traces), course.traces.header));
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

void put_below(Files& files, const std::string& folder) {
    for (ArchivedFile& each : files)
        each.path.insert(0, folder);
}

void add_gradescope_scripts(Files& files, const PackageRequest& request, const Course& course) {
    const Settings settings = settings_of(course);
    const bool wants_clang =
        compiler_family(course.compiler) == "clang" || ranges::any_of(settings, [](const Setting& setting) {
            return setting.key == "build.compiler" && setting.value == Setting::Value("clang");
        });
    for (const char* script : {"setup.sh", "run_autograder"})
        files.push_back({script,
                         fill_template(script, {{"FLAGS", request.flags},
                                                {"COMPILERS", wants_clang ? "clang" : "gcc cc clang"}}),
                         true});
}

void add_prairielearn_question(Files& files, const PackageRequest& request, const Course& course) {
    // A question that is made again must keep its id.
    const std::string id = Digest().add(course.title).add(request.file.stem().string()).hex();
    const std::string uuid = formatted("{}-{}-4{}-8{}-{}", id.substr(0, 8), id.substr(8, 4), id.substr(13, 3),
                                       id.substr(17, 3), id.substr(20));
    put_below(files, "tests/autograder/");
    files.push_back({"tests/run.sh", fill_template("run.sh", {{"FLAGS", request.flags}}), true});
    files.push_back(
        {"question.html",
         fill_template("question.html", {{"SOURCE", replace_all(course.source_name, "\"", "&quot;")}})});
    files.push_back({"info.json", fill_template("info.json", {{"UUID", uuid},
                                                              {"SECONDS", std::to_string(request.seconds)},
                                                              {"TITLE", json_string(course.title)}})});
}

} // namespace

std::vector<fs::path> make_package(const PackageRequest& request, const Course& course,
                                   const TraceSet& traces) {
    Files files = course_files(course, traces);
    if (request.platform != "autolab") {
        (request.platform == "gradescope" ? add_gradescope_scripts
                                          : add_prairielearn_question)(files, request, course);
        write_file(request.file, make_archive(files, ArchiveFormat::zip));
        return {request.file};
    }
    if (contains(course.rubric.problem, ":"))
        throw InputError(formatted(
            "{}: Autolab cannot read a score whose name has a colon; rename the problem, and rubric.problem",
            course.file.string()));
    put_below(files, "autograder/");
    const fs::path makefile = request.file.parent_path() / "autograde-Makefile";
    write_file(request.file, make_archive(files, ArchiveFormat::tar));
    write_file(makefile,
               fill_template("autograde-Makefile", {{"FLAGS", replace_all(request.flags, "$", "$$")}}));
    return {request.file, makefile};
}

} // namespace mdriver
