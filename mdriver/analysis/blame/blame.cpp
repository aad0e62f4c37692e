#include "mdriver/analysis/blame/blame.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"
#include "memlib/kinds/giant.hpp"

#include <algorithm>

namespace mdriver {
namespace {

using For = Probe::For;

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

Blame::Blame(const BuiltAllocator& allocator, Replayer& replayer, Finding& finding, const Trace& trace)
    : allocator_(allocator), interface_(allocator.program().interface), replayer_(replayer),
      finding_(finding), trace_(trace), text_(allocator.sources) {}

void Blame::find_line() {
    switch (finding_.kind) {
    case Kind::payload_corrupted:
    case Kind::write_past_heap:
        return blame_store();
    case Kind::realloc_lost_data:
        return blame_lost_data();
    case Kind::timeout:
        return blame_loop();
    case Kind::uninitialized_read:
        return find_fresh_read();
    case Kind::stale_state:
        return blame_globals();
    case Kind::returned_null:
        if (const auto seen = finding_.event.value != 0 ? look_for({}) : std::nullopt)
            accuse(seen->backtraces[0], " asked for it");
        return;
    default:
        if (auto seen = has_trait(finding_.kind, Trait::has_backtrace) ? look_for({}) : std::nullopt) {
            // Which instruction first touches the end of the stack is chance; the call that repeats is not.
            Backtrace& backtrace = seen->backtraces[0];
            const auto repeats = ranges::find_if(
                backtrace, [&](const SourceLocation& frame) { return ranges::count(backtrace, frame) > 2; });
            const bool recurses = finding_.kind == Kind::stack_overflow && repeats != backtrace.end();
            accuse({recurses ? repeats : backtrace.begin(), backtrace.end()},
                   recurses ? " recurses too deeply" : "");
        }
    }
}

void Blame::blame_store() {
    const Event& event = finding_.event;
    const bool is_in_block = finding_.kind != Kind::write_past_heap && event.block < trace_.requests.size();
    accuse_store(store_probe(event.request, event.byte_address),
                 is_in_block
                     ? formatted(" wrote at offset {} of {}", event.address, block_at(trace_, event.block))
                     : " made the store");
}

void Blame::blame_lost_data() {
    const Event& event = finding_.event;
    if (event.request >= trace_.requests.size() || finding_.step == Step::time)
        return;
    if (accuse_store(store_probe(event.request, event.byte_address, event.expected),
                     " overwrote that byte when it was in its place"))
        return;

    const RequestIndex old = trace_.requests[event.request].prior;
    const Program& program = allocator_.program();
    Runner runner(program, trace_, job_to_repeat(finding_, program, trace_, replayer_.plan()),
                  replayer_.plan());
    runner.run(finding_.step);
    if (old >= runner.log().size())
        return;
    const std::uint64_t old_byte = runner.log()[old].address + event.address;
    if (accuse_store(store_probe(event.request, old_byte, event.expected, event.value),
                     " overwrote that byte in the old block, before it was copied"))
        return;
    const auto kept = std::min<std::uint64_t>(trace_.requests[old].size, trace_.requests[event.request].size);
    finding_.details.push_back(
        formatted("{} had to be kept, and only the first {} were", count_of(kept, "byte"), event.address));
    if (event.address != 0)
        accuse_store(store_probe(event.request, event.byte_address - 1), " copied those");
}

void Blame::blame_loop() {
    const auto overrun = static_cast<Overrun>(finding_.event.value);
    const RequestIndex request = finding_.event.request;
    if ((overrun != Overrun::hang && overrun != Overrun::blocked) || finding_.event.place == Place::checkheap)
        return;
    const auto seen = look_for({overrun == Overrun::hang ? For::loop : For::sleep, request, request});
    if (!seen)
        return;
    if (overrun == Overrun::blocked)
        return accuse(seen->backtraces[0], " waits here");
    const auto [common, last_line] = where_samples_part(seen->backtraces);
    for (auto frame = common.begin(); frame != common.end(); ++frame) {
        if (const int line = loop_line(*frame, frame == common.begin() ? last_line : frame->line)) {
            Backtrace loop(frame, common.end());
            loop[0].line = line;
            return accuse(loop, " is the loop that does not end");
        }
    }
    accuse(common, " is where it goes round");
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

void Blame::blame_globals() {
    const Program& program = allocator_.program();
    std::vector<Global> globals = allocator_.build.globals;
    std::erase_if(globals,
                  [](const Global& global) { return global.address == 0 || global.size > 16 * MiB; });
    globals.resize(std::min(globals.size(), most_watched_globals));
    Job job = job_to_repeat(finding_, program, trace_, replayer_.plan());
    for (std::size_t at = 0; at < globals.size(); ++at)
        job.watch.globals[at] = {globals[at].address, globals[at].size};

    Runner runner(program, trace_, job, replayer_.plan());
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
            finding_.guesses.emplace_back(
                formatted("no global differs once {} has returned. Does it use one before it sets it, as by "
                          "extending the heap before it empties the free list?",
                          interface_.name_of("init")));
        return;
    }
    finding_.details.push_back(
        formatted("the second {} did not reset: {}", interface_.name_of("init"), join(stale, ", ")));
    for (const fs::path& file : allocator_.sources.files)
        if (const std::size_t line = CSource(read_text(file)).variable_line(stale[0]))
            return accuse({{file, static_cast<int>(line)}}, " defines " + stale[0]);
}

void Blame::find_payload_read() {
    constexpr RequestIndex look_back = 100;
    const RequestIndex request = finding_.event.request;
    if (request >= trace_.requests.size() || finding_.step == Step::time)
        return;
    auto read = look_for({For::payload_read, request, request});
    if (!read && request > 0)
        read = look_for({For::payload_read, request - std::min(request, look_back), request - 1});
    if (!read || read->event.block >= trace_.requests.size() || read->event.request >= trace_.requests.size())
        return;
    const Event& load = read->event;
    const auto tag = look_for(store_probe(load.block, load.byte_address));
    // A realloc that copies with a loop of its own may read too far, and that does no harm.
    if (!tag && trace_.requests[load.request].verb == Verb::realloc && !finding_.depends_on_contents)
        return;
    append(finding_.details,
           text_.quote(read->backtraces[0],
                       formatted(" read offset {} of {} for line {}, when it held the user's data",
                                 load.address, block_at(trace_, load.block), line_at(trace_, load.request))));
    const bool is_too_small = tag && std::uint64_t{trace_.requests[load.block].size} - load.address <= 8;
    if (is_too_small) {
        finding_.details.push_back(
            formatted("{} had written there, in the {} that handed the block out at line {}",
                      text_.name(tag->backtraces[0][0]), call_at(trace_, load.block, interface_),
                      line_at(trace_, load.block)));
        finding_.guesses = {
            "the block is too small for its request, so the allocator's own tag lies in the payload. "
            "Does the size allow for the tags, and is it rounded up?"};
    }
    if (is_too_small || !finding_.source)
        finding_.source = text_.shown(read->backtraces[0][0]);
}

void Blame::find_narrowing() {
    const auto seen = look_for({For::narrowing, no_request, finding_.event.request});
    if (!seen) {
        if (trace_.is_giant())
            finding_.guesses = {
                "sizes and addresses need 64 bits here. Is one kept in an int, a bit-field or a 4-byte tag?"};
        return;
    }
    const Event& event = seen->event;
    const bool is_address = event.address >= memlib::giant_base;
    const std::string what =
        formatted(" kept only {} bits of {} in {}, at line {}", event.value,
                  is_address ? formatted("the address {:#x}", event.address)
                             : formatted("the size or offset {}", event.address),
                  call_at(trace_, event.request, interface_), line_at(trace_, event.request));
    accuse(seen->backtraces[0], what);
    finding_.guesses.clear();
    finding_.hints = {
        "sizes, addresses and offsets need all 64 bits here: use size_t, pointers and 8-byte tags"};
}

/// The first request that is served otherwise on a zeroed heap, if that is before `latest`.
RequestIndex Blame::where_heaps_part(RequestIndex latest) {
    const Program& program = allocator_.program();
    Job job = job_for(program, trace_, replayer_.plan());
    const auto so_far = [&](Runner& runner) {
        runner.run(Step::check, [&] { return runner.log().size() < latest; });
        return runner.log();
    };
    Runner dirty(program, trace_, job, replayer_.plan());
    job.heap.dirty = false;
    Runner zeroed(program, trace_, job, replayer_.plan());
    const Log one = so_far(dirty);
    const Log other = so_far(zeroed);
    for (RequestIndex index = 0; index < std::min<std::size_t>({one.size(), other.size(), latest}); ++index)
        if (one[index].address != other[index].address || one[index].heap_size != other[index].heap_size)
            return index;
    return latest;
}

void Blame::find_fresh_read() {
    constexpr RequestIndex look_back = 100;
    const RequestIndex failed = finding_.event.request;
    const RequestIndex request =
        failed == no_request
            ? failed
            : where_heaps_part(std::min(failed, static_cast<RequestIndex>(trace_.requests.size() - 1)));
    // The nearer the read is to what it changed, the likelier it is the one that matters.
    std::vector<RequestIndex> starts{request};
    if (request != no_request && request > look_back)
        starts.push_back(request - look_back);
    if (request != no_request)
        starts.push_back(no_request);
    for (const RequestIndex first : starts) {
        const auto read = look_for({For::fresh_read, first, request});
        if (!read)
            continue;
        const auto offset = static_cast<std::int64_t>(
            read->event.address - job_for(allocator_.program(), trace_, replayer_.plan()).heap.base);
        if (finding_.kind == Kind::uninitialized_read)
            finding_.line = line_at(trace_, read->event.request);
        return accuse(read->backtraces[0],
                      formatted(" read offset {} of the heap in {}, before anything had written there",
                                offset, call_at(trace_, read->event.request, interface_)));
    }
}

/// Returns whether a replay saw such a store.
bool Blame::accuse_store(const Probe& store, const std::string& what) {
    const auto seen = look_for(store);
    if (!seen)
        return false;
    const auto& text = seen->event.text;
    const std::string through(text.begin(), ranges::find(text, '\0'));
    accuse(seen->backtraces[0], through.empty() ? what : what + ", through " + printable(through));
    return true;
}

void Blame::accuse(const Backtrace& backtrace, const std::string& what) {
    finding_.source = text_.shown(backtrace[0]);
    append(finding_.details, text_.quote(backtrace, what));
}

} // namespace mdriver
