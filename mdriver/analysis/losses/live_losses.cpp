#include "mdriver/analysis/losses/losses.hpp"
#include "mdriver/analysis/losses/model_heap.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// The live blocks at their peak.
class LiveBlocks {
public:
    explicit LiveBlocks(const Evidence& evidence)
        : evidence_(evidence), trace_(evidence.trace), blocks_(evidence.blocks),
          peak_(peak_of(trace_, [&](RequestIndex request) { return blocks_[request].size; })),
          live_(live_blocks(trace_, Log(evidence.history.log).first(peak_.request + 1))) {
        std::erase_if(live_, [&](RequestIndex request) { return blocks_[request].size == 0; });
        for (const WholeBlock& block : blocks_)
            if (block.size != 0)
                least_ = std::min(least_, block.size);
    }

    void explain(Account& account) const {
        std::uint64_t tags = 0, payload = 0;
        for (const RequestIndex request : live_) {
            tags += blocks_[request].tags();
            payload += trace_.requests[request].size;
        }
        // The payload may peak at another request than the blocks do.
        const std::uint64_t both = peak_.bytes - trace_.peak_payload;
        tags =
            both == 0
                ? 0
                : static_cast<std::uint64_t>(static_cast<__uint128_t>(both) * tags / (peak_.bytes - payload));
        account[Cause::tags] = {Cause::tags, tags + evidence_.ledger.own, 0, peak_.request};
        account[Cause::padding] = {Cause::padding, both - tags, 0, peak_.request};
        account.least_heap = peak_of(trace_, [&](RequestIndex request) { return fitted(request, 0); }).bytes;
        account.least_heap = std::min(account.least_heap, evidence_.heap_size());
        if (live_.empty())
            return;
        advise_on_tags(account[Cause::tags]);
        advise_on_own_bytes(account[Cause::tags]);
        advise_on_padding(account[Cause::padding]);
    }

private:
    /// The least block for a request that has such tags.
    [[nodiscard]] std::uint64_t fitted(RequestIndex request, std::uint64_t tags) const {
        return std::min(rounded_up(trace_.requests[request].size + tags, evidence_.alignment),
                        blocks_[request].size);
    }

    [[nodiscard]] std::uint64_t fitted(RequestIndex request) const {
        return fitted(request, blocks_[request].tags());
    }

    template <class SizeOf>
    [[nodiscard]] std::uint64_t saving_with(SizeOf size_of) const {
        return beyond(peak_.bytes, peak_of(trace_, size_of).bytes);
    }

    [[nodiscard]] std::string when() const { return formatted("At line {}", line_at(trace_, peak_.request)); }

    void advise_on_tags(Loss& loss) const {
        constexpr std::uint64_t small = 128;
        const std::uint64_t word = evidence_.alignment >= 16 ? 8 : 4;
        const WholeBlock& most =
            blocks_[*ranges::max_element(live_, {}, [&](auto each) { return blocks_[each].tags(); })];
        const auto count = ranges::count_if(live_, [&](auto each) { return blocks_[each].tags() != 0; });
        loss.message = formatted("{}, {} had {} bytes of tags{}. ", when(), count_of(count, "live block"),
                                 most.tags(), count == 1 ? "" : " each");
        if (most.tags() <= word) {
            loss.saving = saving_with([&](RequestIndex request) {
                const std::uint64_t size = blocks_[request].size;
                return trace_.requests[request].size <= small ? size - fitted(request) + fitted(request, 0)
                                                              : size;
            });
            loss.message += "Small blocks need no header each if they lie in runs of one size.";
            return;
        }
        // A block still has to hold its links once it is free.
        const std::uint64_t floor = std::min(least_, 4 * word);
        loss.saving = saving_with([&](RequestIndex request) {
            return std::max(blocks_[request].size - fitted(request) + fitted(request, word), floor);
        });
        loss.message += formatted("A live block needs only a header of {} bytes", word);
        loss.message += most.header > word
                            ? ": its size and flags fit there, and only free blocks need links or a footer."
                            : ", and no footer if the next header has a bit that says it is in use.";
    }

    void advise_on_own_bytes(Loss& loss) const {
        constexpr std::uint64_t room_for_lists = 256;
        const std::uint64_t own = evidence_.ledger.own;
        if (evidence_.program.recipe || beyond(own, room_for_lists) <= loss.saving)
            return;
        loss.saving = own - room_for_lists;
        loss.message =
            formatted("The allocator kept {} for itself, in tables or in blocks that it never handed out. "
                      "The heads of its lists need at most a few hundred bytes.",
                      format_size(own));
    }

    void advise_on_padding(Loss& loss) const {
        struct OfSize {
            std::uint64_t spare = 0;
            RequestIndex example = 0;
            auto operator<=>(const OfSize&) const = default;
        };
        std::map<std::uint64_t, OfSize> by_size;
        OfSize worst;
        std::uint64_t spare = 0, padded = 0;
        for (const RequestIndex request : live_) {
            if (const std::uint64_t own = blocks_[request].size - fitted(request); own != 0) {
                OfSize& same = by_size[blocks_[request].size];
                worst = std::max(worst, same = {same.spare + own, request});
                spare += own;
                ++padded;
            }
        }
        if (padded == 0)
            return;
        const RequestIndex example = loss.request = worst.example;
        const bool is_resized = trace_.requests[example].prior != no_request;
        const bool is_least = blocks_[example].size == least_ && least_ <= 8 * evidence_.alignment;
        loss.message = formatted(
            "{}, {} had {} more than alignment and tags call for. The block from {} takes {} bytes where {} "
            "would do. {}",
            when(), count_of(padded, "live block"), format_size(spare), evidence_.place(example),
            blocks_[example].size, fitted(example),
            is_resized ? "Give back what realloc takes beyond the request, and keep small blocks away from a "
                         "growing block's end."
            : is_least
                ? "Make the least block smaller: the smallest free blocks can do with fewer links and tags."
                : "Round sizes up less, and split off what is left of a block.");

        loss.saving =
            std::min(loss.bytes, saving_with([&](RequestIndex request) { return fitted(request); }));
        // Rounding may be what lets a freed block serve a later request.
        if (evidence_.matters(loss.saving)) {
            const auto sizes = evidence_.sizes([&](RequestIndex request) { return fitted(request); });
            const std::uint64_t modelled =
                is_resized ? model_heap_for_realloc(trace_, sizes) : model_heap(trace_, sizes);
            loss.saving = std::min(loss.saving, beyond(evidence_.heap_size(), modelled));
        }
    }

    const Evidence& evidence_;
    const Trace& trace_;
    const WholeBlocks& blocks_;
    Peak peak_;
    std::vector<RequestIndex> live_;
    std::uint64_t least_ = UINT64_MAX;
};

} // namespace

std::string Evidence::place(RequestIndex request) const {
    return formatted("line {}, {},", line_at(trace, request), call_at(trace, request, program.interface));
}

void explain_live_blocks(const Evidence& evidence, Account& account) {
    LiveBlocks(evidence).explain(account);
}

} // namespace mdriver
