#include "mdriver/grade/measure/assignment.hpp"

#include "mdriver/course/trace_set.hpp"
#include "mdriver/grade/measure/conditions.hpp"
#include "mdriver/score/score.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/twin.hpp"

namespace mdriver {
namespace {

const Strings stock_headers{"mm.h", "memlib.h", "config.h", "contracts.h"};

/// Of a lab folder only the stock headers, since the solution may lie beside them.
void add_headers(const fs::path& folder, bool all, std::map<std::string, std::string>& headers) {
    for (const fs::path& path : list_folder(folder))
        if (path.extension() == ".h" && is_file(path) &&
            (all || is_one_of(path.filename().string(), stock_headers)))
            headers.emplace(path.filename(), read_file(path));
}

void replace_by_twins(std::vector<Trace>& traces, Course& course) {
    if (course.twins.seed.empty())
        throw InputError(
            formatted("{}: twins.scored needs a twins.seed that students do not know", course.file.string()));
    for (Trace& trace : traces)
        trace = make_twin(trace, seed_from(course.twins.seed + "/" + trace.name), course.heap_limit);
    // What fitted must still fit.
    course.heap_limit =
        std::min(memlib::max_heap_limit,
                 static_cast<std::uint64_t>(static_cast<double>(course.heap_limit) * largest_twin_scale));
}

void require_whole(const std::vector<Trace>& traces) {
    for (const Trace& trace : traces)
        if (trace.is_cut_short)
            throw InputError(
                trace.warnings.back() +
                "; a trace that was cut short would give wrong grades, so restore it or correct its header");
}

} // namespace

double Assignment::most_points() const {
    return mdriver::most_points(course, traces.size());
}

Strings Assignment::reserved_headers() const {
    Strings names = stock_headers;
    for (const auto& [name, text] : headers)
        names.push_back(name);
    return names;
}

Assignment make_assignment(Course course, std::vector<Trace> traces, const EvaluationOptions& options) {
    constexpr double usual_trace_seconds = 120;
    if (course.is_emulated())
        throw InputError(
            "an emulated heap gives no score; list giant traces under giant.traces in the course file");

    if (course.limits.trace_seconds == 0)
        course.limits.trace_seconds = usual_trace_seconds;
    const std::size_t public_traces = traces.size();
    for (Trace& hidden : load_hidden_traces(course))
        traces.push_back(std::move(hidden));
    require_whole(traces);
    if (options.giant_traces)
        require_whole(*options.giant_traces);
    if (course.twins.scored)
        replace_by_twins(traces, course);

    Assignment assignment{Plan(course), std::move(traces), public_traces};
    assignment.plan.sandboxed = true;
    assignment.options = options;
    assignment.options.open_traces = course.twins.scored ? 0 : assignment.public_traces;
    assignment.options.advice = course.rules.advice == Advising::feedback;

    // Moving the assignment leaves the traces where they are.
    assignment.options.audits = true;
    assignment.options.twins = !course.twins.scored;
    assignment.options.baseline_counts = std::make_shared<BaselineCounts>();
    assignment.options.detector = std::make_shared<TuningDetector>(assignment.plan, assignment.traces);

    const Sources usual =
        LabFolder(course.folder).recipe(course.folder / course.source_folder / course.source_name, course);
    assignment.bits = course.bits != 0 ? course.bits : usual.bits;
    assignment.compiler = usual.compiler;
    for (const fs::path file : course.support_files)
        assignment.support[file.filename()] = read_file(course.folder / file);
    for (const fs::path& folder : usual.include_folders)
        add_headers(folder, false, assignment.headers);
    if (!course.header_folder.empty())
        add_headers(course.folder / course.header_folder, true, assignment.headers);
    add_headers(course.folder / ".", false, assignment.headers);
    for (const std::string& flag : usual.flags) {
        if (flag.starts_with("-I"))
            add_headers(flag.substr(2), !is_file(fs::path(flag.substr(2)) / course.source_name),
                        assignment.headers);
        else
            assignment.flags.push_back(flag);
    }
    assignment.conditions = conditions_of(assignment);
    assignment.released_conditions = released_conditions_of(assignment);
    return assignment;
}

} // namespace mdriver
