#include "mdriver/grade/grader.hpp"

#include "mdriver/build/cache.hpp"
#include "mdriver/build/compiler.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/evaluate/timing.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/builder.hpp"
#include "mdriver/trace/twin.hpp"

#include <algorithm>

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

void replace_by_twins(Assignment& assignment) {
    Course& course = assignment.course;
    if (course.twins.seed.empty())
        throw InputError(
            formatted("{}: twins.scored needs a twins.seed that students do not know", course.file.string()));
    for (Trace& trace : assignment.traces)
        trace = make_twin(trace, seed_from(course.twins.seed + "/" + trace.name), course.heap_limit);
    // What fitted must still fit.
    course.heap_limit =
        std::min(memlib::max_heap_limit,
                 static_cast<std::uint64_t>(static_cast<double>(course.heap_limit) * largest_twin_scale));
}

std::string fingerprint_of(const Assignment& assignment, const std::string& command_line) {
    const Course& course = assignment.course;
    Digest digest;
    InputFile program("/proc/self/exe");
    for (std::string_view piece = program.read(); !piece.empty(); piece = program.read())
        digest.add(piece);
    digest.add(c_compiler(assignment.compiler).identity())
        .add(command_line)
        .add(course.edition)
        .add(join(assignment.flags, " "));
    digest.add(formatted("{} {}", assignment.bits, assignment.public_traces));
    for (const fs::path& path : {course.file, course.folder / "throughputs.txt"})
        digest.add(is_file(path) ? read_file(path) : "");
    for (const auto* files : {&assignment.headers, &assignment.support})
        for (const auto& [name, text] : *files)
            digest.add(name).add(text);
    digest.add(course.preset).add(format_settings(course.from_folder));
    for (const Trace& trace : assignment.traces)
        digest.add(formatted("{} {}", trace.name, static_cast<int>(trace.weight)))
            .add({reinterpret_cast<const char*>(trace.requests.data()),
                  trace.requests.size() * sizeof(Request)});
    return digest.hex();
}

/// An allocator that keeps pointers in 4-byte slots is sound at 32 bits and at no other width.
Verdict if_fair(Verdict verdict, const Assignment& assignment) {
    if (verdict.report && !verdict.report->valid && assignment.bits == 32 &&
        !c_compiler(assignment.compiler).is_narrow(32))
        return {.fault = "it fails at 64 bits, and this machine cannot build 32-bit code; grade on x86-64, "
                         "or give --bits 64"};
    return verdict;
}

} // namespace

Strings Assignment::reserved_headers() const {
    Strings names = stock_headers;
    for (const auto& [name, text] : headers)
        names.push_back(name);
    return names;
}

Assignment make_assignment(Course course, std::vector<Trace> public_traces, const EvaluationOptions& options,
                           const std::string& command_line) {
    constexpr double usual_trace_seconds = 120;
    course.limits.sandboxed = true;
    if (course.limits.trace_seconds == 0)
        course.limits.trace_seconds = usual_trace_seconds;
    Assignment assignment{course, std::move(public_traces)};
    assignment.public_traces = assignment.traces.size();
    for (Trace& hidden : load_hidden_traces(course))
        assignment.traces.push_back(std::move(hidden));
    assignment.options = options;
    if (course.twins.scored)
        replace_by_twins(assignment);
    // Moving the assignment leaves the traces where they are.
    assignment.options.twins = !course.twins.scored;
    assignment.options.detector = std::make_shared<TuningDetector>(course, assignment.traces);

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
    assignment.fingerprint = fingerprint_of(assignment, command_line);
    return assignment;
}

/// One submission, in a folder of its own, with a time limit of its own.
class Grader::Sitting {
public:
    Sitting(const Assignment& assignment, const StudentFiles& student, Traces traces, unsigned threads)
        : course_(assignment.course), traces_(traces), options_(assignment.options),
          evaluation_(lay_out(assignment, student), course_, traces, options_) {
        options_.threads = threads;
        options_.twins &= traces.data() == assignment.traces.data();
    }

    void check() {
        start_clock();
        evaluation_.check();
    }

    Report finish() {
        start_clock();
        const std::array one{&evaluation_};
        time_in_turns(one, traces_, course_, options_);
        evaluation_.review();
        return evaluation_.report();
    }

private:
    void start_clock() {
        course_.limits.deadline = std::chrono::steady_clock::now() +
                                  std::chrono::seconds(static_cast<long>(course_.limits.submission_seconds));
    }

    [[nodiscard]] Subject lay_out(const Assignment& assignment, const StudentFiles& student) const {
        const fs::path own = workspace_.path() / "source";
        const fs::path headers = workspace_.path() / "include";
        for (const auto* files : {&assignment.support, &student.files})
            for (const auto& [name, text] : *files)
                write_file(own / name, text);
        for (const auto& [name, text] : assignment.headers)
            write_file(headers / name, text);
        const fs::path source = own / course_.source_name;
        return {.name = course_.source_name,
                .sources = {{source},
                            spare_files(source),
                            {headers, own},
                            assignment.flags,
                            assignment.bits,
                            workspace_.path(),
                            assignment.compiler}};
    }

    ScratchFolder workspace_;
    Course course_;
    Traces traces_;
    EvaluationOptions options_;
    Evaluation evaluation_;
};

Grader::Grader(const Assignment& assignment) : assignment_(assignment) {
    try_sound_allocator();
}

void Grader::try_sound_allocator() const {
    const Interface& interface = assignment_.course.interface;
    // The course's headers must compile, but what they declare differs, so these functions are declared
    // apart.
    const std::string source = filled_in(R"(#include <stdio.h>
#include "memlib.h"
#include "mm.h"
char* sound_grow(long) __asm__("mem_sbrk");
int sound_init(void**) __asm__("{init}");
void* sound_malloc(size_t) __asm__("{malloc}");
void sound_free(void*) __asm__("{free}");
void sound_exit(void) __asm__("{exit}");
static void** sound_ranges;
int sound_init(void** ranges) {{ sound_ranges = ranges; return 1; }}
void* sound_malloc(size_t size) {{ return sound_grow((long)size + 64) + 64; }}
void sound_free(void* block) {{ (void)block; }}
void sound_exit(void) {{ if (sound_ranges) *sound_ranges = 0; }}
)",
                                         {{"init", interface.name_of("init")},
                                          {"malloc", interface.name_of("malloc")},
                                          {"free", interface.name_of("free")},
                                          {"exit", interface.name_of("exit")}});
    const StudentFiles sound{.files = {{assignment_.course.source_name, source}}};
    TraceBuilder builder("a test of the sandbox");
    builder.free(builder.malloc(8));
    const std::array traces{builder.finish()};
    Sitting sitting(assignment_, sound, traces, 1);
    sitting.check();
    const Report report = sitting.finish();
    if (const Finding* error = first_error(report.findings))
        throw MachineError(formatted("a sound allocator fails in the sandbox, so nobody is graded: {}\n{}",
                                     error->message, report.compiler_output));
}

void Grader::grade(const std::vector<const StudentFiles*>& batch,
                   const std::function<void(std::size_t, const Verdict&)>& done) const {
    constexpr int tries = 3;
    const unsigned cores = assignment_.options.threads;
    std::vector<std::optional<Sitting>> sittings(batch.size());
    std::vector<Verdict> verdicts(batch.size());
    const auto attempt = [&](std::size_t at, const std::function<void()>& step) {
        try {
            step();
        } catch (const std::exception& error) {
            sittings[at].reset();
            verdicts[at].fault = error.what();
        }
    };
    const auto check = [&](std::size_t at, unsigned threads) {
        attempt(at,
                [&] { sittings[at].emplace(assignment_, *batch[at], assignment_.traces, threads).check(); });
    };

    for_each_index(batch.size(), cores, [&](std::size_t at) { check(at, batch.size() < cores ? cores : 1); });
    for (std::size_t at = 0; at < batch.size(); ++at) {
        for (int tried = 0; tried < tries && !verdicts[at].report; ++tried) {
            if (tried > 0)
                check(at, 1);
            if (sittings[at])
                attempt(at, [&] { verdicts[at] = {sittings[at]->finish()}; });
        }
        sittings[at].reset();
        done(at, if_fair(std::exchange(verdicts[at], {}), assignment_));
    }
}

void prepare_sandbox() {
    static const ScratchFolder folder;
    use_cache_folder(folder.path());
    toolkit_folder();
    hand_over(folder.path());
}

} // namespace mdriver
