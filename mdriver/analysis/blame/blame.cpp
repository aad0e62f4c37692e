#include "mdriver/analysis/blame/blame.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"
#include "memlib/kinds/giant.hpp"

#include <algorithm>
#include <cstring>

namespace mdriver {
namespace {

using For = Probe::For;

std::string through(const Event& store) {
    const std::string name(store.text.data(), strnlen(store.text.data(), store.text.size()));
    return name.empty() ? "" : ", through " + printable(name);
}

Probe store_probe(RequestIndex request, std::uint64_t address, std::int64_t before = -1,
                  std::int64_t after = -1) {
    return {For::store, request, request, address, static_cast<int>(before), static_cast<int>(after)};
}

/// The samples' frames at the first depth from outside at which they differ, and that frame's callers.
std::pair<Backtrace, int> where_samples_part(const std::vector<Backtrace>& samples) {
    const Backtrace& first = samples[0];
    const auto from_outside = [](const Backtrace& sample, std::size_t depth) {
        return sample[sample.size() - 1 - depth];
    };
    std::size_t depth = 0;
    while (ranges::all_of(samples, [&](const Backtrace& sample) {
        return depth + 1 < sample.size() && depth + 1 < first.size() &&
               from_outside(sample, depth) == from_outside(first, depth);
    }))
        ++depth;
    Backtrace common(first.end() - 1 - static_cast<std::ptrdiff_t>(depth), first.end());
    int last_line = common[0].line;
    for (const Backtrace& sample : samples) {
        if (const SourceLocation frame = from_outside(sample, depth); frame.function == common[0].function) {
            common[0].line = std::min(common[0].line, frame.line);
            last_line = std::max(last_line, frame.line);
        }
    }
    return {common, last_line};
}

} // namespace

Blame::Blame(const BuiltAllocator& allocator, Replayer& replayer)
    : allocator_(allocator), interface_(allocator.program().interface), replayer_(replayer),
      text_(allocator.sources) {}

void Blame::find_line(Finding& finding, const Trace& trace) {
    switch (finding.kind) {
    case Kind::payload_corrupted:
    case Kind::write_past_heap:
        return blame_store(finding, trace);
    case Kind::realloc_lost_data:
        return blame_lost_data(finding, trace);
    case Kind::timeout:
        return blame_loop(finding, trace);
    case Kind::uninitialized_read:
        return find_fresh_read(finding, trace);
    case Kind::stale_state:
        return blame_globals(finding, trace);
    case Kind::returned_null:
        if (const auto seen = finding.event.value != 0 ? replayer_.repeat(finding, trace) : std::nullopt)
            accuse(finding, seen->backtraces[0], " asked for it");
        return;
    default:
        if (auto seen = has_trait(finding.kind, Trait::has_backtrace) ? replayer_.repeat(finding, trace)
                                                                      : std::nullopt) {
            // Which instruction first touches the end of the stack is chance; the call that repeats is not.
            Backtrace& backtrace = seen->backtraces[0];
            const auto repeats = ranges::find_if(backtrace, [&](const SourceLocation& frame) {
                return ranges::count_if(backtrace,
                                        [&](const SourceLocation& other) { return other == frame; }) > 2;
            });
            const bool recurses = finding.kind == Kind::stack_overflow && repeats != backtrace.end();
            accuse(finding, {recurses ? repeats : backtrace.begin(), backtrace.end()},
                   recurses ? " recurses too deeply" : "");
        }
    }
}

void Blame::blame_store(Finding& finding, const Trace& trace) {
    const Event& event = finding.event;
    const auto seen = replayer_.probe(store_probe(event.request, event.byte_address), finding, trace);
    if (!seen)
        return;
    if (finding.kind == Kind::write_past_heap || event.block >= trace.requests.size())
        return accuse(finding, seen->backtraces[0], " made the store" + through(seen->event));
    accuse(finding, seen->backtraces[0],
           formatted(" wrote at offset {} of {}{}", event.address, block_at(trace, event.block),
                     through(seen->event)));
}

void Blame::blame_lost_data(Finding& finding, const Trace& trace) {
    const Event& event = finding.event;
    if (event.request >= trace.requests.size() || finding.step == Step::time)
        return;
    if (const auto seen =
            replayer_.probe(store_probe(event.request, event.byte_address, event.expected), finding, trace))
        return accuse(finding, seen->backtraces[0],
                      " overwrote that byte when it was in its place" + through(seen->event));

    const RequestIndex old = trace.requests[event.request].prior;
    const Program& program = allocator_.program();
    Runner runner(program, trace, job_to_repeat(finding, program, trace, replayer_.plan()), replayer_.plan());
    runner.run(finding.step);
    if (old >= runner.log().size())
        return;
    const std::uint64_t old_byte = runner.log()[old].address + event.address;
    if (const auto seen = replayer_.probe(store_probe(event.request, old_byte, event.expected, event.value),
                                          finding, trace))
        return accuse(finding, seen->backtraces[0],
                      " overwrote that byte in the old block, before it was copied" + through(seen->event));
    finding.details.push_back(formatted(
        "{} had to be kept, and only the first {} were",
        count_of(std::min<std::uint64_t>(trace.requests[old].size, trace.requests[event.request].size),
                 "byte"),
        event.address));
    if (const auto seen =
            event.address == 0
                ? std::nullopt
                : replayer_.probe(store_probe(event.request, event.byte_address - 1), finding, trace))
        accuse(finding, seen->backtraces[0], " copied those" + through(seen->event));
}

void Blame::blame_loop(Finding& finding, const Trace& trace) {
    const auto overrun = static_cast<Overrun>(finding.event.value);
    const RequestIndex request = finding.event.request;
    if ((overrun != Overrun::hang && overrun != Overrun::blocked) || finding.event.place == Place::checkheap)
        return;
    const auto seen = replayer_.probe({overrun == Overrun::hang ? For::loop : For::sleep, request, request},
                                      finding, trace);
    if (!seen)
        return;
    if (overrun == Overrun::blocked)
        return accuse(finding, seen->backtraces[0], " waits here");
    const auto [common, last_line] = where_samples_part(seen->backtraces);
    for (auto frame = common.begin(); frame != common.end(); ++frame) {
        if (const int line = loop_line(*frame, frame == common.begin() ? last_line : frame->line)) {
            Backtrace loop(frame, common.end());
            loop[0].line = line;
            return accuse(finding, loop, " is the loop that does not end");
        }
    }
    accuse(finding, common, " is where it goes round");
}

/// The first loop among the lines that ran, else the nearest one above them in their function, else 0.
int Blame::loop_line(const SourceLocation& frame, int last_line) {
    const auto starts_loop = [&](int line) {
        const CSource code(text_.line({frame.file, line}));
        return code.mentions("for (") || code.mentions("while (") || code.mentions("do");
    };
    for (int line = frame.line; line <= last_line; ++line)
        if (starts_loop(line))
            return line;
    for (int line = frame.line; line >= 1; --line) {
        if (starts_loop(line))
            return line;
        const CSource code(text_.line({frame.file, line}));
        if (code.mentions(frame.function + " (") && !code.mentions(";"))
            break;
    }
    return 0;
}

void Blame::blame_globals(Finding& finding, const Trace& trace) {
    const Program& program = allocator_.program();
    std::vector<Global> globals = allocator_.build.globals;
    std::erase_if(globals,
                  [](const Global& global) { return global.address == 0 || global.size > 16 * MiB; });
    globals.resize(std::min(globals.size(), most_watched_globals));
    Job job = job_to_repeat(finding, program, trace, replayer_.plan());
    for (std::size_t at = 0; at < globals.size(); ++at)
        job.watch.globals[at] = {globals[at].address, globals[at].size};

    Runner runner(program, trace, job, replayer_.plan());
    if (runner.run(Step::check).how != Ending::How::answered)
        return;
    const auto first = runner.status().global_digests;
    runner.run(Step::check_inverted, [] { return false; });
    Strings stale;
    for (std::size_t at = 0; at < globals.size(); ++at)
        if (runner.status().global_digests[at] != first[at])
            stale.push_back(printable(globals[at].name));
    if (stale.empty()) {
        if (!globals.empty())
            finding.guesses.emplace_back(
                formatted("no global differs once {} has returned. Does it use one before it sets it, as by "
                          "extending the heap before it empties the free list?",
                          interface_.name_of("init")));
        return;
    }
    finding.details.push_back(
        formatted("the second {} did not reset: {}", interface_.name_of("init"), join(stale, ", ")));
    for (const fs::path& file : allocator_.sources.files)
        if (const std::size_t line = CSource(read_text(file)).variable_line(stale[0]))
            return accuse(finding, {{file, static_cast<int>(line)}}, " defines " + stale[0]);
}

void Blame::find_payload_read(Finding& finding, const Trace& trace) {
    constexpr RequestIndex look_back = 100;
    const RequestIndex request = finding.event.request;
    if (request >= trace.requests.size() || finding.step == Step::time)
        return;
    auto read = replayer_.probe({For::payload_read, request, request}, finding, trace);
    if (!read && request > 0)
        read = replayer_.probe({For::payload_read, request - std::min(request, look_back), request - 1},
                               finding, trace);
    if (!read || read->event.block >= trace.requests.size() || read->event.request >= trace.requests.size())
        return;
    const Event& load = read->event;
    const auto tag = replayer_.probe(store_probe(load.block, load.byte_address), finding, trace);
    // A realloc that copies with a loop of its own may read too far, and that does no harm.
    if (!tag && trace.requests[load.request].verb == Verb::realloc && !finding.depends_on_contents)
        return;
    append(finding.details,
           text_.quote(read->backtraces[0],
                       formatted(" read offset {} of {} for line {}, when it held the user's data",
                                 load.address, block_at(trace, load.block), line_at(trace, load.request))));
    const std::uint64_t size = trace.requests[load.block].size;
    if (tag && size - load.address <= 8) {
        finding.details.push_back(
            formatted("{} had written there, in the {} that handed the block out at line {}",
                      text_.name(tag->backtraces[0][0]), call_at(trace, load.block, interface_),
                      line_at(trace, load.block)));
        finding.guesses = {
            "the block is too small for its request, so the allocator's own tag lies in the payload. "
            "Does the size allow for the tags, and is it rounded up?"};
        finding.source = text_.shown(read->backtraces[0][0]);
    }
    if (!finding.source)
        finding.source = text_.shown(read->backtraces[0][0]);
}

void Blame::find_narrowing(Finding& finding, const Trace& trace) {
    const auto seen = replayer_.probe({For::narrowing, no_request, finding.event.request}, finding, trace);
    if (!seen) {
        if (trace.is_giant())
            finding.guesses = {
                "sizes and addresses need 64 bits here. Is one kept in an int, a bit-field or a 4-byte tag?"};
        return;
    }
    const Event& event = seen->event;
    const bool is_address = event.address >= memlib::giant_base;
    const Backtrace& backtrace = seen->backtraces[0];
    const std::string what =
        formatted(" kept only {} bits of {} in {}, at line {}", event.value,
                  is_address ? formatted("the address {:#x}", event.address)
                             : formatted("the size or offset {}", event.address),
                  call_at(trace, event.request, interface_), line_at(trace, event.request));
    append(finding.details, text_.quote(backtrace, what));
    finding.source = text_.shown(backtrace[0]);
    finding.guesses.clear();
    finding.hints = {
        "sizes, addresses and offsets need all 64 bits here: use size_t, pointers and 8-byte tags"};
}

/// The first request that is served otherwise on a zeroed heap, if that is before `latest`.
RequestIndex Blame::where_heaps_part(const Trace& trace, RequestIndex latest) {
    const Program& program = allocator_.program();
    Job job = job_for(program, trace, replayer_.plan());
    const auto so_far = [&](Runner& runner) {
        runner.run(Step::check, [&] { return runner.log().size() < latest; });
        return runner.log();
    };
    Runner dirty(program, trace, job, replayer_.plan());
    job.heap.dirty = false;
    Runner zeroed(program, trace, job, replayer_.plan());
    const Log one = so_far(dirty);
    const Log other = so_far(zeroed);
    for (RequestIndex index = 0; index < std::min<std::size_t>({one.size(), other.size(), latest}); ++index)
        if (one[index].address != other[index].address || one[index].heap_size != other[index].heap_size)
            return index;
    return latest;
}

void Blame::find_fresh_read(Finding& finding, const Trace& trace) {
    constexpr RequestIndex look_back = 100;
    const RequestIndex failed = finding.event.request;
    const RequestIndex request =
        failed == no_request
            ? failed
            : where_heaps_part(trace, std::min(failed, static_cast<RequestIndex>(trace.requests.size() - 1)));
    // The nearer the read is to what it changed, the likelier it is the one that matters.
    std::vector<RequestIndex> starts{request};
    if (request != no_request && request > look_back)
        starts.push_back(request - look_back);
    if (request != no_request)
        starts.push_back(no_request);
    for (const RequestIndex first : starts) {
        const auto read = replayer_.probe({For::fresh_read, first, request}, finding, trace);
        if (!read)
            continue;
        const auto offset = static_cast<std::int64_t>(
            read->event.address - job_for(allocator_.program(), trace, replayer_.plan()).heap.base);
        if (finding.kind == Kind::uninitialized_read)
            finding.line = line_at(trace, read->event.request);
        return accuse(finding, read->backtraces[0],
                      formatted(" read offset {} of the heap in {}, before anything had written there",
                                offset, call_at(trace, read->event.request, interface_)));
    }
}

void Blame::accuse(Finding& finding, const Backtrace& backtrace, const std::string& what) {
    finding.source = text_.shown(backtrace[0]);
    append(finding.details, text_.quote(backtrace, what));
}

} // namespace mdriver
