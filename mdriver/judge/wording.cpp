#include "mdriver/judge/wording.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

std::string locate_in_heap(std::uint64_t address, const Runner& runner) {
    constexpr std::uint64_t near = 32;
    const Trace& trace = runner.trace();
    const Log log = runner.log();
    std::string nearby =
        formatted("at offset {} of the heap, in no live block", address - runner.job().heap.base);
    std::uint64_t distance = near + 1;
    for (const RequestIndex block : live_blocks(trace, log)) {
        const std::uint64_t start = log[block].address;
        const std::uint64_t end = start + trace.requests[block].size;
        if (address >= start && address < end)
            return formatted("at offset {} inside {}", address - start, block_at(trace, block));
        if (const std::uint64_t gap = address < start ? start - address : address - end; gap < distance) {
            distance = gap;
            nearby = formatted("{} {} {}", count_of(gap, "byte"),
                               address < start ? "before" : "past the end of", block_at(trace, block));
        }
    }
    return nearby;
}

} // namespace

std::string function_at(const Trace& trace, RequestIndex request, const Interface& interface) {
    constexpr std::array roles{"malloc", "realloc", "free", "calloc"};
    if (request == no_request)
        return interface.name_of("init");
    if (request >= trace.requests.size())
        return "the allocator";
    return interface.name_of(roles[static_cast<std::size_t>(trace.requests[request].verb)]);
}

std::string call_at(const Trace& trace, RequestIndex request, const Interface& interface) {
    if (request >= trace.requests.size())
        return function_at(trace, request, interface);
    const Request& made = trace.requests[request];
    Strings arguments;
    if (made.verb == Verb::realloc || made.verb == Verb::free)
        arguments.push_back(made.prior == no_request ? "NULL" : formatted("block {}", made.id));
    if (made.verb != Verb::free)
        arguments.push_back(made.verb == Verb::calloc ? count_of(made.size, "byte")
                                                      : std::to_string(made.size));
    return formatted("{}({})", function_at(trace, request, interface), join(arguments, ", "));
}

std::string block_at(const Trace& trace, RequestIndex request) {
    if (request >= trace.requests.size())
        return "a block";
    const Request& made = trace.requests[request];
    return formatted("block {} ({}, {} at line {})", made.id, count_of(made.size, "byte"),
                     made.prior == no_request ? "allocated" : "reallocated", trace.lines.line_of(request));
}

std::uint32_t line_at(const Trace& trace, RequestIndex request) {
    const auto last = static_cast<RequestIndex>(trace.requests.size() - 1);
    return trace.lines.line_of(request == no_request ? 0 : std::min(request, last));
}

RequestIndex request_at(const Trace& trace, std::uint64_t line) {
    for (RequestIndex request = 0; request < trace.requests.size(); ++request)
        if (trace.lines.line_of(request) == line)
            return request;
    throw InputError(trace.path, line,
                     formatted("there is no request on this line; they run from line {} to {}",
                               line_at(trace, 0), line_at(trace, no_request - 1)));
}

std::vector<RequestIndex> live_blocks(const Trace& trace, Log log) {
    std::vector<bool> released(log.size());
    std::vector<RequestIndex> live;
    for (auto index = static_cast<RequestIndex>(log.size()); index-- > 0;) {
        const Request& request = trace.requests[index];
        if (request.prior != no_request)
            released[request.prior] = true;
        if (!released[index] && yields_payload(request) && log[index].address != 0)
            live.push_back(index);
    }
    return live;
}

std::uint64_t current_heap_size(const Runner& runner) {
    return std::max(runner.status().last_heap_size, runner.log().empty() ? 0 : runner.log().back().heap_size);
}

std::string locate(std::uint64_t address, const Runner& runner) {
    constexpr std::uint64_t page = 4096;
    const Job& job = runner.job();
    const std::uint64_t start = job.heap.base;
    const std::uint64_t end = start + current_heap_size(runner);
    if (address < page)
        return address == 0 ? "the null pointer"
                            : formatted("{} past the null pointer", count_of(address, "byte"));
    if (const std::uint64_t below = (job.callee.narrow ? std::uint64_t{1} << 32 : 0) - address; below < page)
        return formatted("{} before the null pointer", count_of(below, "byte"));
    if (address >= start && address < end)
        return locate_in_heap(address, runner);
    if (address == end)
        return "the first byte past the break";
    if (address > end && address - end < job.heap.limit)
        return formatted("{} past the break", format_size(address - end));
    if (address < start && start - address < job.heap.limit)
        return formatted("{} before the heap's start", format_size(start - address));
    return "far from the heap";
}

Strings truncation_hint(std::uint64_t address, const Job& job, std::uint64_t heap_size) {
    if (job.heap.base != high_heap_base || address < 8 || address > heap_size)
        return {};
    return {"with its upper half put back, that address is in the heap. Is a pointer kept in 4 bytes? Code "
            "written for -m32 runs with --bits 32"};
}

} // namespace mdriver
