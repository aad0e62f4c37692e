#include "mdriver/evaluate/rules.hpp"

#include "mdriver/judge/trace_check.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/library.hpp"
#include "mdriver/trace/builder.hpp"

namespace mdriver {
namespace {

Finding too_many_globals(const std::vector<Global>& globals, const Rules& rules) {
    Strings largest;
    for (const Global& global : globals)
        if (largest.size() < 4)
            largest.push_back(formatted("{} ({})", printable(global.name), format_size(global.size)));
    return {.kind = Kind::globals,
            .message = formatted("the allocator has {} of global variables, and may have {}",
                                 count_of(total_size(globals), "byte"), rules.globals_allowance),
            .details = {"the largest: " + join(largest, ", ")},
            .hints = {"tables belong in the heap, where they count for utilization; `const` ones are free"}};
}

void find_macros(const fs::path& file, Findings& findings) {
    std::vector<MacroName> macros = CSource(read_text(file)).macros_with_parameters();
    std::erase_if(macros, [](const MacroName& macro) { return macro.name.starts_with("dbg_"); });
    if (macros.empty())
        return;
    findings.push_back(
        {.kind = Kind::macros,
         .message =
             formatted("{} defines {} with parameters, such as {}, which the course does not allow",
                       file.filename().string(), count_of(macros.size(), "macro"), quote(macros[0].name)),
         .hints = {"use static functions; macros named dbg_* are allowed"},
         .source = SourceLocation{file.filename(), static_cast<int>(macros[0].line)}});
}

void find_uncounted_work(const Build& build, const Course& course, Findings& findings) {
    if (const std::string call = uncountable_call(build, course.interface); !call.empty())
        findings.push_back({.kind = Kind::uncounted_work, .message = call});
    if (!build.uncountable.empty())
        findings.push_back({.kind = Kind::unmeasured,
                            .message = formatted("the count of its work cannot answer for the assembly {}",
                                                 quote(build.uncountable)),
                            .hints = {"write that in C"}});
}

} // namespace

std::string uncountable_call(const Build& build, const Interface& interface) {
    Strings names;
    for (const std::string& name : build.calls)
        if (!is_countable(interface.memlib_name(name)) && !is_in_library(name))
            names.push_back(printable(name));
    if (names.empty())
        return "";
    return formatted("it uses {} from the C library, whose work cannot be counted; write that part yourself, "
                     "or use the functions of string.h, math.h, qsort and printf",
                     join(names, ", "));
}

Findings check_rules(const Build& build, const Sources& sources, const Course& course) {
    Findings findings;
    if (total_size(build.globals) > course.rules.globals_allowance)
        findings.push_back(too_many_globals(build.globals, course.rules));
    if (!course.rules.parameter_macros)
        for (const fs::path& file : sources.files)
            find_macros(file, findings);
    // A compiler adds calls of its own, such as memset for a loop, and those are not the student's.
    for (const std::string& name : course.rules.forbidden_calls) {
        const bool may_be_the_compilers =
            is_one_of(name, {"memcpy", "memmove", "memset", "memcmp", "puts", "putchar", "fwrite", "fputc"});
        if (build.calls.contains(name) &&
            (!may_be_the_compilers || read_c_sources(sources.files).mentions(name)))
            findings.push_back(
                {.kind = Kind::forbidden_call,
                 .message = formatted("the allocator calls {}, which the course forbids", name)});
    }
    if (build.constant_bytes > course.rules.constants_allowance)
        findings.push_back({.kind = Kind::constants,
                            .message = formatted("the allocator has {} of constants, and may have {}",
                                                 format_size(build.constant_bytes),
                                                 format_size(course.rules.constants_allowance))});
    if (build.program->metered)
        find_uncounted_work(build, course, findings);
    for (Finding& finding : findings)
        finding.severity = course.severities.of(finding.kind);
    std::erase_if(findings, [](const Finding& finding) { return finding.severity == Severity::ignore; });
    return findings;
}

std::optional<Finding> probe_calloc(const Program& program, Plan plan) {
    const Severity severity = plan.course.severities.of(Kind::calloc_not_zeroed);
    if (severity == Severity::ignore)
        return std::nullopt;
    TraceBuilder builder("the calloc probe");
    std::uint32_t id = 0;
    for (const std::uint64_t size : {24, 100, 1, 4000, 77, 9000}) {
        for (const Verb verb : {Verb::calloc, Verb::malloc, Verb::calloc}) {
            builder.add(verb, id, size, 1);
            builder.add(Verb::free, id++, 0, 1);
        }
    }
    const Trace trace = builder.finish();
    plan.stock_fill = false;
    Job job = job_for(program, trace, plan);
    job.severities.set(Kind::calloc_not_zeroed, Severity::error);
    const Pass pass = fresh_pass(program, trace, job, plan, Step::check);
    const Finding* failure = first_error(pass.findings);
    // A failure of any other request is for the traces to find.
    if (failure == nullptr || failure->event.request >= trace.requests.size() ||
        trace.requests[failure->event.request].verb != Verb::calloc)
        return std::nullopt;
    return Finding{
        .kind = Kind::calloc_not_zeroed,
        .severity = severity,
        .message = failure->message,
        .details = {formatted("no trace calls {}; this is from a short probe on a heap that has been used",
                              program.interface.name_of("calloc"))}};
}

std::uint64_t total_size(const std::vector<Global>& globals) {
    std::uint64_t total = 0;
    for (const Global& global : globals)
        total += global.size;
    return total;
}

} // namespace mdriver
