#include "mdriver/grade/measure/grader.hpp"

#include "mdriver/evaluate/evaluate.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/cache.hpp"
#include "mdriver/toolchain/compiler.hpp"
#include "mdriver/trace/builder.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// An allocator that keeps pointers in 4-byte slots is sound at 32 bits and at no other width.
Verdict if_fair(Verdict verdict, const Assignment& assignment) {
    if (verdict.measured && !verdict.measured->valid() && assignment.bits == 32 &&
        !c_compiler(assignment.compiler).is_narrow(32))
        return {.fault = "it fails at 64 bits, and this machine cannot build 32-bit code; grade on x86-64, "
                         "or give --bits 64"};
    return verdict;
}

EvaluationOptions with_threads(EvaluationOptions options, unsigned threads) {
    options.threads = threads;
    return options;
}

} // namespace

/// One submission, in a folder of its own, with a time limit of its own.
class Grader::SubmissionRun {
public:
    SubmissionRun(const Assignment& assignment, const SourceFiles& student, unsigned threads)
        : evaluation_(lay_out(assignment, student), assignment.plan, assignment.traces,
                      with_threads(assignment.options, threads)) {}

    void check() {
        start_clock();
        evaluation_.check();
        // A second look that was cut short might have cleared it.
        if (evaluation_.plan().after_hang && evaluation_.plan().is_past_deadline())
            throw MachineError("the time ran out");
    }

    Measurement finish() {
        start_clock();
        return std::move(finish_measuring(std::array{&evaluation_})[0]);
    }

private:
    void start_clock() {
        if (!evaluation_.plan().after_hang)
            evaluation_.allow_seconds(evaluation_.plan().course.limits.submission_seconds);
    }

    [[nodiscard]] Subject lay_out(const Assignment& assignment, const SourceFiles& student) const {
        if (!student.contains(assignment.course.source_name))
            throw MachineError("its stored files have gone; give its export again");
        const fs::path own = workspace_.path() / "source";
        const fs::path headers = workspace_.path() / "include";
        for (const auto* files : {&assignment.support, &student})
            for (const auto& [name, text] : *files)
                write_file(own / name, text);
        for (const auto& [name, text] : assignment.headers)
            write_file(headers / name, text);
        const fs::path source = own / assignment.course.source_name;
        return {.name = assignment.course.source_name,
                .sources = {{source},
                            spare_files(source),
                            {headers, own},
                            assignment.flags,
                            assignment.bits,
                            workspace_.path(),
                            assignment.compiler}};
    }

    ScratchFolder workspace_;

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
    const SourceFiles sound{{assignment_.course.source_name, source}};
    TraceBuilder builder("a test of the sandbox");
    builder.free(builder.malloc(8));
    Course on_plain_heap = assignment_.course;
    on_plain_heap.heap_kind = memlib::Kind::sbrk;
    const Assignment trial{assignment_.plan.under(on_plain_heap),
                           {builder.finish()},
                           1,
                           assignment_.flags,
                           assignment_.bits,
                           assignment_.compiler,
                           assignment_.support,
                           assignment_.headers};
    SubmissionRun run(trial, sound, 1);
    run.check();
    const Measurement measured = run.finish();
    if (const Finding* error = first_error(measured.findings))
        throw MachineError(formatted("a sound allocator fails in the sandbox, so nobody is graded: {}\n{}",
                                     error->message, measured.compiler_output));
}

void Grader::grade(const std::vector<SourceFiles>& batch,
                   const std::function<void(std::size_t, const Verdict&)>& done) const {
    constexpr int tries = 3;
    const unsigned cores = assignment_.options.threads;
    std::vector<std::optional<SubmissionRun>> runs(batch.size());
    std::vector<Verdict> verdicts(batch.size());
    const auto attempt = [&](std::size_t at, const std::function<void()>& step) {
        try {
            step();
        } catch (const std::exception& error) {
            runs[at].reset();
            verdicts[at].fault = error.what();
        }
    };
    const auto check = [&](std::size_t at, unsigned threads) {
        attempt(at, [&] { runs[at].emplace(assignment_, batch[at], threads).check(); });
    };

    const auto finish = [&](std::size_t at) {
        if (runs[at])
            attempt(at, [&] { verdicts[at] = {runs[at]->finish()}; });
    };

    for_each_index(batch.size(), cores, [&](std::size_t at) {
        check(at, batch.size() < cores ? cores : 1);
        if (assignment_.course.scoring.counted) // Then nothing needs a quiet machine.
            finish(at);
    });
    for (std::size_t at = 0; at < batch.size(); ++at) {
        for (int tried = 0; tried < tries && !verdicts[at].measured && !assignment_.plan.is_past_deadline();
             ++tried) {
            if (tried > 0)
                check(at, 1);
            finish(at);
        }
        runs[at].reset();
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
