#include "mdriver/analysis/blame/gdb_commands.hpp"
#include "mdriver/analysis/blame/student_blocks.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/first_failure.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// The unoptimized build, unless the fault shows only in the optimized one.
Program program_for(const FirstFailure& first, const Finding* finding, const Setup& setup) {
    const Evaluation& evaluation = first.evaluation;
    const auto build = [&](Debugging debugging) {
        return build_allocator(evaluation.subject().sources, evaluation.home(),
                               {evaluation.bits(), debugging})
            .program;
    };
    const auto fails_there = [&](const Program& program) {
        const Findings again =
            check_trace(program, *first.trace, setup.plan, setup.options.debug_level).findings;
        return ranges::any_of(again, [&](const Finding& each) { return each.line == finding->line; });
    };
    if (const auto plain = build(Debugging::unoptimized);
        plain && (finding == nullptr || finding->kind == Kind::timeout || fails_there(*plain)))
        return *plain;
    print_error("Note: it behaves otherwise without optimization, a sign of undefined behaviour, so this is "
                "the optimized build.\n");
    if (const auto optimized = build(Debugging::symbols))
        return *optimized;
    throw MachineError("cannot build the allocator with debugging information");
}

/// In 32-bit code gdb stops before the arguments are in place, and needs one step more.
std::string gdb_script(const std::string& function, bool narrow) {
    return formatted(R"(set confirm off
set startup-with-shell off
set print inferior-events off
break mdriver_pause
commands
silent
tbreak {}
{}continue
end
run
)",
                     function, narrow ? "commands\nsilent\nnext\nend\n" : "");
}

class Debug final : public Command {
public:
    Flags flags() override {
        Flags flags{{"--line", &line_, "N", "Stop before this line of the trace, which -f names"},
                    {"--cause", &at_cause_, "", "Stop before the request that damaged the heap"},
                    {"gdb", &gdb_arguments_, "ARGUMENT", "After --, more arguments for gdb"}};
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        return flags;
    }

    int run() override {
        const fs::path gdb = find_program("gdb");
        if (gdb.empty())
            throw MachineError("cannot find gdb; install it");
        if (!can_trace_children())
            throw MachineError(
                "gdb cannot trace a program here. On an Arm Mac, use the native dev container, "
                "not the emulated one; another container needs --cap-add=SYS_PTRACE");
        if (at_cause_ && !line_.empty())
            throw InputError("give --cause or --line, not both");
        Setup setup = setup_.for_one();
        if (setup.subjects[0].is_built_in())
            throw InputError(
                "debug needs an mm.c; `mdriver view` and `mdriver blocks` show what a built-in does");
        const FirstFailure first(setup);
        if (!first.report.built)
            return allocator_failed;
        if (first.finding == nullptr && (line_.empty() || setup.traces.traces.size() > 1))
            throw InputError("the allocator passes these traces; to stop anyway, give -f TRACE and --line N");

        const Finding* finding = line_.empty() ? first.finding : nullptr;
        const Trace& trace = first.trace != nullptr ? *first.trace : setup.traces.traces[0];
        const RequestIndex request =
            finding == nullptr ? request_at(trace, count_from(line_, "--line", 1, UINT32_MAX))
            : at_cause_ && finding->explanation.damaged_at    ? *finding->explanation.damaged_at
            : finding->event.request == trace.requests.size() ? finding->event.request - 1
                                                              : finding->event.request;
        const Program program = program_for(first, finding, setup);
        Job job = finding != nullptr ? job_to_repeat(*finding, program, trace, setup.plan)
                                     : job_for(program, trace, setup.plan);
        job.check.debug_level = setup.options.debug_level;
        job.watch.probe = {Probe::For::debugger, request, request};
        if (finding != nullptr && finding->kind == Kind::stale_state)
            job.watch.own_steps[job.watch.own_step_count++] = Step::check;
        job.watch.own_steps[job.watch.own_step_count++] = finding != nullptr ? finding->step : Step::check;

        std::string text = finding != nullptr ? full_message(*finding) + "\n" : "";
        text += formatted("Stopping before {}, at line {} of {}.\n",
                          call_at(trace, request, program.interface), line_at(trace, request), trace.path);
        if (finding != nullptr && finding->event.byte_address != 0)
            text += formatted("To stop at the store: watch *(char*){:#x}\n", finding->event.byte_address);
        if (finding != nullptr && finding->explanation.damaged_at.value_or(request) != request)
            text += "To stop before the request that damaged the heap, add --cause.\n";
        if (finding != nullptr && at_cause_ && !finding->explanation.damaged_at)
            text += "No request was found to damage the heap, so this is the one that fails.\n";
        print_out(printable_lines(text + "The gdb command `blocks` prints the heap.\n"));

        const ScratchFolder scratch;
        write_file(scratch.path() / "job", job_file(job, trace));
        write_file(scratch.path() / "script",
                   gdb_blocks_command(
                       learn_format(first.evaluation.allocator(), setup.plan.on_zeros(!job.heap.dirty)),
                       job.heap.base) +
                       (job.callee.narrow ? gdb_narrow_macros(setup.subjects[0].sources) : "") +
                       gdb_script(function_at(trace, request, program.interface), job.callee.narrow));
        Strings command{gdb, "-q", "-x", scratch.path() / "script"};
        append(command, gdb_arguments_);
        append(command, {"--args", program.path, scratch.path() / "job"});
        return run_in_foreground(command, current_environment()) == 0 ? success : machine_failed;
    }

private:
    SetupFlags setup_;
    std::string line_;
    bool at_cause_ = false;
    Strings gdb_arguments_;
};

} // namespace

const CommandEntry debug_command{
    "debug",
    "Start gdb, stopped before the request that fails",
    make<Debug>,
    {{"mdriver debug --cause", "Stop before the request that first damaged the heap"},
     {"mdriver debug -f short1.rep --line 9", "Stop before the request on line 9"}}};

} // namespace mdriver
