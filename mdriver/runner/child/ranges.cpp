#include "mdriver/runner/child/ranges.hpp"

#include <sys/mman.h>

namespace mdriver::child {

constinit Ranges ranges;

void Ranges::set_up() {
    constexpr std::uintptr_t below_stack = 0x4400'0000; // Where 32-bit code can point.
    if (!context.job->callee.calling.takes_ranges)
        return;
    width_ = context.job->callee.narrow ? 4 : 8;
    size_ = (context.job->most_requests + std::size_t{1}) * 3 * width_;
    void* mapped = mmap(reinterpret_cast<void*>(below_stack), size_, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED || reinterpret_cast<std::uintptr_t>(mapped) + size_ > pointer_mask())
        give_up("cannot reserve the list of ranges");
    nodes_ = static_cast<std::byte*>(mapped);
}

void Ranges::begin_pass(bool with_list) {
    in_use_ = with_list && nodes_ != nullptr;
    if (in_use_)
        store(nodes_, 0);
}

void Ranges::after(RequestIndex index) {
    if (!in_use_)
        return;
    const Request& request = context.requests[index];
    if (request.verb == Verb::realloc && request.prior != no_request) {
        const std::byte* old = node_of(request.prior);
        std::byte* link = nodes_;
        for (RequestIndex steps = 0; steps < index && holds(load(link)); ++steps) {
            if (load(link) == reinterpret_cast<std::uintptr_t>(old))
                store(link, load(old + 2 * width_));
            else
                link = reinterpret_cast<std::byte*>(load(link)) + 2 * width_;
        }
    }
    if (!yields_payload(request))
        return;
    std::byte* node = node_of(index);
    store(node, context.log[index].address);
    store(node + width_, context.log[index].address + request.size - 1);
    store(node + 2 * width_, load(nodes_));
    store(nodes_, reinterpret_cast<std::uintptr_t>(node));
}

RequestIndex Ranges::first() const {
    if (!in_use_ || load(nodes_) == 0)
        return no_request;
    const std::uint64_t offset = load(nodes_) - reinterpret_cast<std::uintptr_t>(node_of(0));
    return holds(load(nodes_)) ? static_cast<RequestIndex>(offset / (3 * width_))
                               : context.job->request_count;
}

bool Ranges::holds(std::uint64_t address) const {
    const std::uint64_t offset = address - reinterpret_cast<std::uintptr_t>(nodes_);
    return offset != 0 && offset < size_ && offset % (3 * width_) == 0;
}

std::uint64_t Ranges::load(const std::byte* field) const {
    std::uint64_t value = 0;
    std::memcpy(&value, field, width_);
    return value;
}

void Ranges::store(std::byte* field, std::uint64_t value) const {
    std::memcpy(field, &value, width_);
}

} // namespace mdriver::child
