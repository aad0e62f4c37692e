#include "mdriver/build/built_in.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/evaluate/reasons.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/errors.hpp"

namespace mdriver {
namespace {

class Blocks final : public Command {
public:
    Flags flags() override {
        Flags flags{{"spec", &spec_, "SPEC", "A built-in allocator", true},
                    {"--line", &line_, "N",
                     "After this line of the trace. Default: when the payload is at its peak"}};
        append(flags, setup_.course_flags());
        return flags;
    }

    int run() override {
        Setup setup = setup_.for_several({spec_});
        if (setup.traces.traces.size() != 1)
            throw InputError("name one trace with -f, such as -f short1.rep");
        const Trace& trace = setup.traces.traces[0];
        const Program program = built_in_program(spec_, setup.course);
        if (!program.uses_simulated_heap())
            throw InputError(formatted("{} does not show its blocks", spec_));

        Job job = job_for(program, trace, setup.course);
        job.census.after = line_.empty() ? peak_request(trace)
                                         : request_at(trace, count_from(line_, "--line", 1, UINT32_MAX));
        job.census.print_blocks = true;
        setup.course.limits.output = GiB;
        Runner runner(counting_program(program), trace, job, setup.course.limits);
        const Pass pass = run_pass(runner, Step::inspect, trace, setup.course);
        const std::string blocks = runner.take_output();
        if (blocks.empty() && !pass.findings.empty()) {
            print_error(formatted("line {}: {}\n", pass.findings[0].line, pass.findings[0].message));
            return allocator_failed;
        }
        print_out(formatted("After {}, at line {}:\n{}", call_at(trace, job.census.after),
                            line_at(trace, job.census.after), blocks));
        return success;
    }

private:
    SetupFlags setup_;
    std::string spec_, line_;
};

} // namespace

std::unique_ptr<Command> blocks_command() {
    return std::make_unique<Blocks>();
}

} // namespace mdriver
