#include "mdriver/course/trace_set.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/support/parallel.hpp"
#include "mdriver/trace/bundled.hpp"
#include "mdriver/trace/reader.hpp"

#include <algorithm>

namespace mdriver {
namespace {

Strings missing_from(const fs::path& folder, Strings names) {
    std::erase_if(names, [&](const std::string& name) { return is_file(folder / name); });
    return names;
}

Strings files_in(const fs::path& folder, std::string_view extension) {
    Strings names;
    for (const fs::path& path : list_folder(folder))
        if (lowercase(path.extension().string()) == extension && is_file(path) &&
            !path.filename().string().starts_with('.'))
            names.push_back(path.filename());
    return names;
}

/// Scripts count only where there is no other trace.
Strings every_trace_in(const fs::path& folder) {
    const Strings names = files_in(folder, ".rep");
    return names.empty() ? files_in(folder, ".script") : names;
}

std::vector<Trace> load_each(const Strings& names, const std::function<Trace(const std::string&)>& load) {
    std::vector<Trace> traces(names.size());
    for_each_index(names.size(), usable_cores(), [&](std::size_t at) { traces[at] = load(names[at]); });
    return traces;
}

TraceSet load_folder(const fs::path& folder, const Strings& names, HeaderStyle style) {
    if (names.empty())
        throw InputError(formatted("there is no .rep file in {}", folder.string()));
    return {.traces =
                load_each(names, [&](const std::string& name) { return read_trace(folder / name, style); }),
            .folder = folder / ""};
}

const Suite* find_suite(std::string_view name) {
    const std::vector<Suite>& suites = bundled_suites();
    const auto found = ranges::find_if(suites, [&](const Suite& suite) { return suite.name == name; });
    return found == suites.end() ? nullptr : &*found;
}

/// A bare name is also looked for among the course's traces and the bundled ones.
Trace load_named(const std::string& name, const fs::path& course_traces, HeaderStyle style) {
    std::error_code ignored;
    if (!fs::exists(name, ignored)) {
        if (!course_traces.empty() && is_file(course_traces / name))
            return read_trace(course_traces / name, style);
        if (auto bundled = load_bundled_trace(name))
            return std::move(*bundled);
    }
    return read_trace(name, style);
}

fs::path stated_folder(const Course& course) {
    return course.folder / course.traces.folder;
}

/// The folder that holds most of the course's list: the stated one if none is better.
fs::path best_folder(const Course& course) {
    std::vector<fs::path> candidates;
    if (!course.traces.folder.empty())
        candidates.push_back(stated_folder(course));
    for (const fs::path& base : {course.folder / ".", course.folder / ".."}) {
        candidates.insert(candidates.end(), {base / "traces", base / "tracefiles", base});
        for (const fs::path& inner : list_folder(base))
            if (base.filename() == "." || contains(lowercase(inner.filename().string()), "trace"))
                candidates.push_back(inner);
    }
    fs::path best;
    std::size_t fewest_missing = course.traces.names.size();
    for (const fs::path& candidate : candidates) {
        const std::size_t missing = missing_from(candidate, course.traces.names).size();
        if (missing < fewest_missing) {
            fewest_missing = missing;
            best = candidate;
        }
    }
    return best;
}

TraceSet load_from_course_file(const Course& course) {
    const TraceList& list = course.traces;
    if (list.folder.empty() && list.names_are_the_editions)
        return load_bundled_suite(list.suite);
    const fs::path folder = list.folder.empty() && is_folder(course.folder / "traces")
                                ? course.folder / "traces"
                                : stated_folder(course);
    if (!list.folder.empty() && !is_folder(folder))
        throw InputError(
            formatted("{}: the trace folder {} does not exist", course.file.string(), folder.string()));
    if (list.folder.empty())
        return {.traces = load_each(list.names, [&](const std::string& name) {
                    auto bundled = is_file(folder / name) ? std::nullopt : load_bundled_trace(name);
                    return bundled ? std::move(*bundled) : read_trace(folder / name, list.header);
                })};
    const bool whole_folder = list.names_are_the_editions && !missing_from(folder, list.names).empty();
    Strings names = whole_folder ? every_trace_in(folder) : list.names;
    std::erase_if(
        names, [&](const std::string& name) { return whole_folder && is_one_of(name, list.hidden_names); });
    return load_folder(folder, names, list.header);
}

TraceSet load_from_lab_folder(const Course& course) {
    const TraceList& list = course.traces;
    const fs::path folder = best_folder(course);
    const bool stated = !list.folder.empty();
    if (folder.empty() || (list.names_are_the_editions && !missing_from(folder, list.names).empty())) {
        if (list.names_are_the_editions && stated && is_folder(stated_folder(course)))
            return load_folder(stated_folder(course), every_trace_in(stated_folder(course)), list.header);
        TraceSet set = load_bundled_suite(list.stand_in);
        if (stated || !list.names_are_the_editions)
            set.notes.push_back(
                formatted("the traces that config.h lists are not in {} or nearby, so the bundled ones run "
                          "instead, and the score is not the course's; give their folder with -t",
                          stated ? list.folder : "this folder"));
        return set;
    }
    const bool as_stated = stated && folder == stated_folder(course);
    const fs::path shown = as_stated ? folder : fs::path(".") / folder.lexically_normal();
    if (const Strings missing = missing_from(folder, list.names); !missing.empty())
        throw InputError(formatted("{} lacks {} that config.h lists, such as {}; -t runs a folder as it is",
                                   shown.string(), count_of(missing.size(), "trace"), missing[0]));
    TraceSet set = load_folder(shown, list.names, list.header);
    if (stated && !as_stated)
        set.notes.push_back(
            formatted("config.h looks for traces in {}; using those in {}", list.folder, set.folder));
    return set;
}

TraceSet load_whole_list(const Course& course, const std::string& folder) {
    const TraceList& list = course.traces;
    if (folder.empty())
        return course.file.empty() ? load_from_lab_folder(course) : load_from_course_file(course);
    if (!is_folder(folder))
        return load_bundled_suite(folder);
    return load_folder(
        folder,
        missing_from(folder, list.names).empty() && !list.names.empty() ? list.names : every_trace_in(folder),
        list.header);
}

void leave_unscored(std::vector<Trace>& traces, const TraceList& list) {
    for (Trace& trace : traces) {
        if (is_one_of(trace.name, list.unscored)) {
            trace.weight = Weight::unscored;
            trace.stated_weight = 0;
        }
    }
}

} // namespace

TraceSet load_bundled_suite(const std::string& name) {
    const Suite* suite = find_suite(name);
    if (suite == nullptr)
        throw InputError(formatted(
            "there is no trace folder or bundled suite {}; `mdriver list` shows the suites", quote(name)));
    return {.traces = load_each(suite->traces,
                                [](const std::string& file) { return load_bundled_trace(file).value(); }),
            .suite = name};
}

TraceSet load_traces(const Course& course, const Strings& files, const std::string& folder) {
    const TraceList& list = course.traces;
    if (!files.empty()) {
        const bool all_there = missing_from("", files).empty();
        fs::path nearby = folder;
        if (nearby.empty() && !all_there)
            nearby = course.file.empty() ? best_folder(course) : stated_folder(course);
        return {.traces = load_each(
                    files, [&](const std::string& name) { return load_named(name, nearby, list.header); })};
    }
    TraceSet set = load_whole_list(course, folder);
    leave_unscored(set.traces, list);
    const auto giants = std::stable_partition(set.traces.begin(), set.traces.end(),
                                              [](const Trace& trace) { return !trace.is_giant(); });
    if (giants != set.traces.begin()) {
        if (giants != set.traces.end() && course.giants.names.empty())
            set.notes.push_back(
                formatted("giant traces, such as {}, are left out; -f runs one", giants->name));
        set.traces.erase(giants, set.traces.end());
    }
    return set;
}

std::vector<Trace> load_giant_traces(const Course& course, const TraceSet& ordinary) {
    const Strings& names = course.giants.names;
    const fs::path folder = ordinary.folder.empty() && course.file.empty() ? best_folder(course)
                            : ordinary.folder.empty()                      ? stated_folder(course)
                                                                           : fs::path(ordinary.folder);
    if (course.file.empty() && (names.empty() || !missing_from(folder, names).empty()))
        return load_bundled_suite("giant").traces;
    const fs::path own = missing_from(folder, names).empty() ? folder : stated_folder(course);
    return names.empty()
               ? load_bundled_suite("giant").traces
               : load_each(names, [&](const std::string& name) {
                     auto bundled = is_file(own / name) ? std::nullopt : load_bundled_trace(name);
                     return bundled ? std::move(*bundled) : read_trace(own / name, course.traces.header);
                 });
}

std::vector<Trace> load_hidden_traces(const Course& course) {
    const TraceList& list = course.traces;
    if (list.hidden_folder.empty() && list.hidden_names.empty())
        return {};
    const fs::path folder =
        list.hidden_folder.empty() ? stated_folder(course) : course.folder / list.hidden_folder;
    TraceSet set = load_folder(folder, list.hidden_names.empty() ? every_trace_in(folder) : list.hidden_names,
                               list.header);
    leave_unscored(set.traces, list);
    std::erase_if(set.traces, [](const Trace& trace) { return trace.is_giant(); });
    return std::move(set.traces);
}

} // namespace mdriver
