#include "allocators/layout.hpp"
#include "mdriver/runner/child/steps.hpp"

namespace mdriver::child {
namespace {

using allocators::Extent;

class CensusTaker final : public allocators::Visitor {
public:
    void visit(const Extent& extent) override {
        Census& census = context.status->census;
        if (extent.use == Extent::Use::free) {
            ++census.free_blocks;
            return;
        }
        census.used += extent.size;
        census.tags += extent.use == Extent::Use::used ? extent.header + extent.footer : extent.size;
    }
};

} // namespace

void inspecting_replay() {
    Status& status = *context.status;
    begin_pass();
    start_allocator();
    for (RequestIndex index = 0; index < context.requests.size(); ++index) {
        const Request& request = context.requests[index];
        void* result = call(context.calls, request, block_of(request, context.log));
        context.log[index] = {reinterpret_cast<std::uintptr_t>(result), memlib::heap.size()};
        status.completed = index + 1;
        if (index == context.job->census_after) {
            CensusTaker taker;
            context.calls.walk(taker);
            if (context.job->print_blocks)
                allocators::print_blocks(context.calls, stdout);
        }
        if (result == nullptr && yields_payload(request))
            return;
    }
    status.counts = allocators::tally::counts;
    status.finished = 1;
}

} // namespace mdriver::child
