#include "mdriver/trace/builder.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {

TraceBuilder::TraceBuilder(std::string path, std::uint64_t dense_ids) : dense_ids_(dense_ids) {
    trace_.name = path.substr(path.rfind('/') + 1);
    trace_.path = std::move(path);
}

void TraceBuilder::add(Verb verb, std::uint32_t id, std::uint64_t size, std::uint32_t line) {
    if (trace_.requests.size() == max_requests)
        throw InputError(trace_.path, line, formatted("a trace may hold at most {} requests", max_requests));
    const auto index = static_cast<RequestIndex>(trace_.requests.size());

    // Nothing changes until the request is accepted, since `trace check` reads on after a bad one.
    RequestIndex* last = id != null_id ? &last_request_of(id) : nullptr;
    if (last != nullptr && !takes_any_id)
        check_order(verb, id, *last, line);
    const RequestIndex prior =
        last != nullptr && verb != Verb::malloc && holds_block(*last) ? *last : no_request;
    const std::uint64_t others = live_payload_ - (prior != no_request ? trace_.requests[prior].size : 0);
    if (size > max_giant_payload - others)
        throw InputError(trace_.path, line,
                         formatted("a request for {} takes the live blocks past the limit of {}",
                                   format_size(size), format_size(max_giant_payload + 1)));
    if (last != nullptr)
        *last = index;
    live_payload_ = others + size;
    trace_.peak_payload = std::max(trace_.peak_payload, live_payload_);
    trace_.largest_request = std::max(trace_.largest_request, size);
    trace_.requests.push_back(Request{size & max_giant_payload, verb, prior, id});
    trace_.lines.add(index, line);
}

std::uint32_t TraceBuilder::malloc(std::uint64_t size) {
    add(Verb::malloc, next_id_, size, next_line());
    return next_id_++;
}

void TraceBuilder::realloc(std::uint32_t id, std::uint64_t size) {
    add(Verb::realloc, id, size, next_line());
}

void TraceBuilder::free(std::uint32_t id) {
    add(Verb::free, id, 0, next_line());
}

void TraceBuilder::free_all() {
    for (std::uint32_t id = 0; id < next_id_; ++id)
        if (holds_block(last_request_of(id)))
            free(id);
}

RequestIndex& TraceBuilder::last_request_of(std::uint32_t id) {
    if (id >= dense_ids_)
        return last_by_sparse_id_.try_emplace(id, no_request).first->second;
    if (id >= last_by_dense_id_.size())
        last_by_dense_id_.resize(id + std::size_t{1024}, no_request);
    return last_by_dense_id_[id];
}

bool TraceBuilder::holds_block(RequestIndex last) const {
    if (last == no_request)
        return false;
    const Request& request = trace_.requests[last];
    return request.verb != Verb::free && (request.verb != Verb::realloc || request.size != 0);
}

// After `r ID 0` the id holds NULL, which may be freed or resized like any other pointer.
void TraceBuilder::check_order(Verb verb, std::uint32_t id, RequestIndex last, std::uint32_t line) const {
    const auto refuse = [&](std::string_view problem) {
        const std::uint32_t earlier = trace_.lines.line_of(last);
        throw InputError(trace_.path, line, formatted_from(problem, fmt::make_format_args(id, earlier)));
    };
    if (verb == Verb::malloc || verb == Verb::calloc) {
        if (holds_block(last))
            refuse("block {0} is allocated again while still in use (since line {1})");
    } else if (last == no_request) {
        if (verb == Verb::free)
            refuse("block {0} is freed but was never allocated");
    } else if (trace_.requests[last].verb == Verb::free) {
        refuse(verb == Verb::free ? "double free: block {0} was already freed at line {1}"
                                  : "block {0} is reallocated after being freed at line {1}");
    }
}

std::uint32_t TraceBuilder::next_line() const {
    constexpr std::uint32_t header_lines = 4;
    return static_cast<std::uint32_t>(trace_.requests.size()) + header_lines + 1;
}

} // namespace mdriver
