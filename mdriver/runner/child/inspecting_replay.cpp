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

/// Buffered, since standard output is not.
class ChangePrinter {
public:
    static void print(const allocators::tally::ListChange& change) {
        waiting_[count_++] = change;
        if (count_ == waiting_.size())
            flush();
    }

    static void end_request(void* payload) {
        const Extent extent = payload != nullptr ? context.calls.extent_of(payload) : Extent{};
        print({static_cast<std::uint32_t>(extent.offset), static_cast<std::uint32_t>(extent.size),
               request_done, static_cast<std::uint32_t>(extent.header << 16 | extent.footer)});
    }

    static void flush() {
        std::fwrite(waiting_.data(), sizeof waiting_[0], count_, stdout);
        count_ = 0;
    }

private:
    static inline std::array<allocators::tally::ListChange, 2048> waiting_;
    static inline std::size_t count_ = 0;
};

} // namespace

void inspecting_replay() {
    const bool prints_changes = context.job->census.print_changes;
    allocators::tally::on_list_change = prints_changes ? ChangePrinter::print : nullptr;
    Status& status = *context.status;
    begin_pass();
    start_allocator();
    if (prints_changes)
        ChangePrinter::end_request(nullptr);
    for (RequestIndex index = 0; index < context.requests.size(); ++index) {
        const Request& request = context.requests[index];
        void* result = call(context.calls, request, block_of(request, context.log));
        context.log[index] = {reinterpret_cast<std::uintptr_t>(result), memlib::heap.size()};
        status.completed = index + 1;
        if (prints_changes)
            ChangePrinter::end_request(result);
        if (index == context.job->census.after) {
            CensusTaker taker;
            context.calls.walk(taker);
            if (context.job->census.print_blocks)
                allocators::print_blocks(context.calls, stdout);
        }
        if (result == nullptr && yields_payload(request))
            return ChangePrinter::flush();
    }
    ChangePrinter::flush();
    status.counts = allocators::tally::counts;
    status.finished = 1;
}

} // namespace mdriver::child
