#include "mdriver/analysis/losses/history.hpp"

#include "mdriver/judge/pass.hpp"
#include "mdriver/toolchain/built_in.hpp"

#include <cstring>

namespace mdriver {
namespace {

using allocators::tally::ListChange;

Surveying surveying_for(const BlockFormat& format, std::uint64_t heap_base, std::uint64_t heap_size) {
    const LinkFormat& links = format.links;
    const auto header = static_cast<std::uint16_t>(format.header_size());
    Surveying surveying{
        .heap_size = static_cast<std::uint32_t>(heap_size),
        .first_block = static_cast<std::uint32_t>(format.first_block - heap_base),
        .width = static_cast<std::uint8_t>(format.width),
        .size_before = static_cast<std::uint8_t>(format.size_before),
        .used_before = static_cast<std::uint8_t>(format.used_before),
        .size_shift = static_cast<std::uint8_t>(format.code.shift),
        .header = header,
        .footer = static_cast<std::uint16_t>(format.used_footers ? format.footer_before - header : 0),
        .size_unit = format.code.unit,
        .uncounted = format.uncounted,
        .used_mask = format.used.mask,
        .used_value = format.used.mask == 0    ? 1
                      : format.used.means_used ? format.used.mask
                                               : 0,
        .link_width = static_cast<std::uint8_t>(links.width),
        .first_link_is_next = links.next.has_value(),
        .links_are_relative = links.is_relative,
        .link_scale = links.scale,
        .link_bias = links.bias};
    std::vector<int> slots = links.slots;
    std::stable_partition(slots.begin(), slots.end(), [&](int slot) { return slot == links.next; });
    slots.resize(std::min(slots.size(), surveying.links.size()));
    for (const int slot : slots)
        surveying.links[surveying.link_count++] = static_cast<std::int16_t>(slot);
    return surveying;
}

/// The allocator can write to the survey, so each block must be seen to hold its payload.
bool agrees_with_log(const History& history, const Trace& trace) {
    std::size_t done = 0; // mm_init is the first.
    for (const ListChange& change : history.changes) {
        if (change.list != request_done || done++ == 0 || done > history.log.size() + 1)
            continue;
        const LogEntry& entry = history.log[done - 2];
        const std::uint64_t size = trace.requests[done - 2].size;
        const std::uint64_t header = change.after >> 16;
        if (size != 0 && (history.heap_base + change.offset + header != entry.address ||
                          header + size + (change.after & 0xFFFF) > change.size ||
                          std::uint64_t{change.offset} + change.size > entry.heap_size))
            return false;
    }
    return done == history.log.size() + 1;
}

History history_of(const Runner& runner, Log log) {
    return {runner.job().heap.base, runner.status().initial_heap_size, {log.begin(), log.end()}};
}

std::optional<History> survey(const Build& build, const Trace& trace, const Plan& plan,
                              const BlockFormat& format, std::uint64_t heap_size) {
    Job job = job_for(*build.program, trace, plan);
    if (heap_size > INT32_MAX || format.first_block - job.heap.base >= heap_size)
        return std::nullopt;
    job.check.debug_level = 0;
    job.watch.surveying = surveying_for(format, job.heap.base, heap_size);
    std::size_t watched = 0;
    for (const Global& global : build.globals)
        if (global.address != 0 && watched < most_watched_globals)
            job.watch.globals[watched++] = {global.address, global.size};
    Runner runner(*build.program, trace, job, plan);
    const auto& record = runner.record<Survey>();
    if (!run_pass(runner, Step::check).is_sound() || record.is_lost != 0)
        return std::nullopt;
    History history = history_of(runner, runner.log());
    history.is_surveyed = true;
    const auto* first = reinterpret_cast<const ListChange*>(&record + 1);
    history.changes.assign(
        first, first + std::min<std::size_t>(record.count, most_surveyed_changes(trace.requests.size())));
    return agrees_with_log(history, trace) ? std::optional(std::move(history)) : std::nullopt;
}

History inspect(const Program& built_in, const Trace& trace, Plan plan) {
    Job job = job_for(built_in, trace, plan);
    job.census.print_changes = true;
    plan.most_output = 4 * GiB;
    Runner runner(counting_program(built_in), trace, job, plan);
    runner.run(Step::inspect);
    History history = history_of(runner, runner.log());
    if (const std::string bytes = runner.take_output(); !bytes.empty()) {
        history.changes.resize(bytes.size() / sizeof history.changes[0]);
        std::memcpy(history.changes.data(), bytes.data(), history.changes.size() * sizeof history.changes[0]);
    }
    return history;
}

History replay_failure(const Program& program, const Trace& trace, Plan plan, const Finding& error) {
    plan.hang_seconds = std::min(plan.hang_seconds, 0.25);
    Runner runner(program, trace, job_for(program, trace, plan), plan);
    if (error.kind == Kind::stale_state)
        runner.run(Step::check);
    runner.run(error.step);
    const std::size_t most =
        error.kind == Kind::forged_score ? SIZE_MAX : RequestIndex{error.event.request + 1};
    return history_of(runner, runner.log().first(std::min(runner.log().size(), most)));
}

} // namespace

History record_history(const Build& build, const Trace& trace, const Plan& plan,
                       const std::optional<BlockFormat>& format, const TraceOutcome& outcome) {
    const Program& program = *build.program;
    const bool is_short = trace.requests.size() <= most_drawn_requests;
    if (program.recipe && is_short)
        return inspect(program, trace, plan);
    if (const Finding* error = first_error(outcome.findings))
        return replay_failure(program, trace, plan, *error);
    if (auto history =
            format && is_short ? survey(build, trace, plan, *format, outcome.heap_size) : std::nullopt)
        return std::move(*history);
    Job job = job_for(program, trace, plan);
    job.check.debug_level = 0;
    Runner runner(program, trace, job, plan);
    const bool is_sound = run_pass(runner, Step::check).is_sound();
    return history_of(runner, is_sound ? runner.log() : Log());
}

} // namespace mdriver
