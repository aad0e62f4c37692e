#include "mdriver/analysis/blame/student_blocks.hpp"

#include "mdriver/analysis/layout/study.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/errors.hpp"

namespace mdriver {
namespace {

std::string show_payloads(const Trace& trace, Log log, std::uint64_t heap_base) {
    std::map<std::uint64_t, RequestIndex> live;
    for (const RequestIndex block : live_blocks(trace, log))
        live[log[block].address - heap_base] = block;
    std::string text = formatted("The layout of this allocator's blocks could not be learned. These are its "
                                 "live payloads.\n{:>10} {:>10}\n",
                                 "offset", "size");
    for (const auto& [offset, block] : live)
        text += formatted("{:10} {:10}  payload of block {}\n", offset,
                          std::uint64_t{trace.requests[block].size}, trace.requests[block].id);
    return text;
}

} // namespace

std::optional<BlockFormat> learn_format(const BuiltAllocator& allocator, const Plan& plan) {
    Replayer replayer(allocator, plan, 1);
    const auto& traced = replayer.build(Debugging::traced).program;
    return traced ? Study(*traced, plan).format() : std::nullopt;
}

std::string show_blocks(const BuiltAllocator& allocator, const Trace& trace, RequestIndex after,
                        const Plan& plan) {
    Replayer replayer(allocator, plan, 1);
    const Build& traced = replayer.build(Debugging::traced);
    if (!traced.program)
        throw MachineError("this compiler cannot make the traced build that shows an allocator's blocks");
    const Job job = job_for(*traced.program, trace, plan);
    const Recording recording = record_run(*traced.program, trace, job, plan, {.last = after});
    if (!recording.completes(after) && recording.is_full)
        throw InputError(
            trace.path, line_at(trace, after),
            formatted("an allocator's blocks can be followed only as far as line {} of this trace",
                      line_at(trace, static_cast<RequestIndex>(recording.log.size()) - 1)));
    if (!recording.completes(after))
        return "";
    const auto format = Study(*traced.program, plan).format(&recording);
    if (!format)
        return show_payloads(trace, Log(recording.log).first(after + 1), recording.heap_base);
    HeapWatch watch(recording, *format);
    watch.go_to(after + 1);
    const HeapText text(watch, traced);
    const auto lost = ranges::find(watch.breaches(), Rule::bad_size, &Breach::rule);
    return text.table() +
           (lost == watch.breaches().end()
                ? ""
                : formatted("The blocks cannot be followed past line {}, where {} {}.\n",
                            line_at(trace, lost->request),
                            call_at(trace, lost->request, traced.program->interface), text.tell(*lost))) +
           formatted("Layout{}: {}.\n", format->is_guess ? ", partly guessed" : "", describe(*format));
}

} // namespace mdriver
