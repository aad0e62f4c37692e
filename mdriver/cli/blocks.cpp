#include "mdriver/analysis/blame/student_blocks.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/first_failure.hpp"
#include "mdriver/evaluate/reasons.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"

namespace mdriver {
namespace {

void print_failure(const Finding& finding) {
    print_error(formatted("line {}: {}\n", finding.line, finding.message));
}

/// Empty, with the reason printed, if the allocator fails before that.
std::string built_in_blocks(Setup& setup, RequestIndex after) {
    const Trace& trace = setup.traces.traces[0];
    const Program program = built_in_program(setup.subjects[0].spec, setup.course);
    if (!program.uses_simulated_heap())
        throw InputError(formatted("{} does not show its blocks", setup.subjects[0].spec));
    Job job = job_for(program, trace, setup.plan);
    job.census = {.after = after, .print_blocks = true};
    setup.plan.most_output = GiB;
    Runner runner(counting_program(program), trace, job, setup.plan);
    const Pass pass = run_pass(runner, Step::inspect);
    std::string blocks = runner.take_output();
    if (blocks.empty() && !pass.findings.empty())
        print_failure(pass.findings[0]);
    return blocks;
}

std::string student_blocks(Setup& setup, RequestIndex after) {
    setup.options.explain = false;
    const FirstFailure first(setup);
    if (!first.report.built)
        return "";
    std::string blocks = show_blocks(first.evaluation.allocator(), setup.traces.traces[0], after,
                                     setup.plan.on_zeros(first.evaluation.outcomes()[0].on_zeroed_heap));
    if (blocks.empty() && first.finding == nullptr)
        throw InputError(
            "the allocator fails when it is built without optimization, a sign of undefined behaviour");
    if (blocks.empty())
        print_failure(*first.finding);
    return blocks;
}

class BlocksCommand final : public Command {
public:
    Flags flags() override {
        Flags flags{{"spec", &spec_, "ALLOCATOR", "An mm.c or a built-in. Default: this folder's"},
                    {"--line", &line_, "N",
                     "After this line of the trace. Default: when the payload is at its peak"}};
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        return flags;
    }

    int run() override {
        if (!spec_.empty() && setup_.names_an_allocator())
            throw InputError("name one allocator, as an argument or with a flag");
        Setup setup = spec_.empty() ? setup_.for_one() : setup_.for_several({spec_});
        if (setup.subjects.size() != 1)
            throw InputError("name one allocator");
        if (setup.traces.traces.size() != 1)
            throw InputError("name one trace with -f, such as -f short1.rep");
        const Trace& trace = setup.traces.traces[0];
        const RequestIndex after = line_.empty()
                                       ? peak_request(trace)
                                       : request_at(trace, count_from(line_, "--line", 1, UINT32_MAX));
        const std::string blocks =
            setup.subjects[0].is_built_in() ? built_in_blocks(setup, after) : student_blocks(setup, after);
        if (blocks.empty())
            return allocator_failed;
        print_out(formatted(
            "After {}, at line {}:\n{}",
            call_at(trace, after, setup.subjects[0].is_built_in() ? Interface() : setup.course.interface),
            line_at(trace, after), blocks));
        return success;
    }

private:
    SetupFlags setup_;
    std::string spec_, line_;
};

} // namespace

const CommandEntry blocks_command{
    "blocks",
    "Print an allocator's blocks at one line of a trace",
    make<BlocksCommand>,
    {{"mdriver blocks -f short1.rep --line 9", "The blocks of your mm.c after line 9"},
     {"mdriver blocks implicit -f short2.rep", "A built-in's blocks when the most is in use"}}};

} // namespace mdriver
