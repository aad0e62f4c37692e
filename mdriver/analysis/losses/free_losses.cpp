#include "mdriver/analysis/losses/losses.hpp"
#include "mdriver/analysis/losses/model_heap.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

#include <cmath>

namespace mdriver {
namespace {

std::string how_often(const Occasion& occasion) {
    return occasion.times > 1 ? formatted(" The heap grew {} times for this reason.", occasion.times) : "";
}

/// One change would save all the bytes of each of these three causes.
void explain_unused_free_blocks(const Evidence& evidence, Account& account) {
    const auto put = [&](Cause cause, std::uint64_t bytes, const Occasion& when, const std::string& message) {
        account[cause] = {cause, bytes, bytes, when.request, message};
    };
    const Occasion& passed = evidence.ledger.passed_over;
    put(Cause::not_reused, evidence.ledger.not_reused, passed,
        formatted("At {} the heap grew although a {} of {} bytes was large enough.{} Search on, in every "
                  "list that may hold a fit, before the heap grows.",
                  evidence.place(passed.request), evidence.history.changes.empty() ? "gap" : "free block",
                  passed.room, how_often(passed)));

    const Occasion& unmerged = evidence.ledger.unmerged;
    put(Cause::not_merged, evidence.ledger.not_merged, unmerged,
        formatted("At {} the heap grew although {} free neighbours had {} bytes together.{} Merge free "
                  "neighbours, on both sides, at the latest before the heap grows.",
                  evidence.place(unmerged.request), unmerged.pieces, unmerged.room, how_often(unmerged)));

    const Occasion& leak = evidence.ledger.first_loss;
    put(Cause::leak, evidence.ledger.lost, leak,
        formatted("After {} {} bytes were neither live nor anywhere that a search finds them.{} Mark a "
                  "block free and list it whenever it is freed, left by realloc or split off.",
                  evidence.place(leak.request), leak.room,
                  leak.times > 1 ? formatted(" Bytes were lost at {} requests.", leak.times) : ""));
}

Loss unused_growth(const Evidence& evidence) {
    const Ledger& ledger = evidence.ledger;
    const auto& log = evidence.history.log;
    const auto last = static_cast<RequestIndex>(
        ranges::lower_bound(log, evidence.heap_size(), {}, &LogEntry::heap_size) - log.begin());
    const std::uint64_t growth =
        evidence.heap_size() - (last == 0 ? evidence.history.initial_heap_size : log[last - 1].heap_size);
    Loss loss{Cause::unused_growth, ledger.unused, ledger.unused, last,
              formatted("The heap has {} that it never needed{}. ", format_size(ledger.unused),
                        ledger.unused_pieces > 2 ? formatted(", in {} places", ledger.unused_pieces) : "")};
    const std::uint64_t at_end = ledger.last_growth.request == last ? ledger.last_growth.room : 0;
    const std::string init = evidence.program.interface.name_of("init");
    if (growth == 0)
        loss.message +=
            formatted("{} took all {} of it. Start with a small heap, and grow it when a request needs more.",
                      init, format_size(evidence.heap_size()));
    else
        loss.message += formatted("It last grew at {} by {} bytes{}. Take little in {}, and grow the heap "
                                  "only by what is missing, counting any free block at its end.",
                                  evidence.place(last), growth,
                                  at_end != 0 ? formatted(", with {} free at its end", at_end) : "", init);
    return loss;
}

Loss left_by_realloc(const Evidence& evidence, std::uint64_t modelled) {
    const Ledger& ledger = evidence.ledger;
    const Occasion& move = ledger.move;
    Loss loss{Cause::realloc_copy, ledger.vacated,
              std::min(ledger.vacated, beyond(evidence.heap_size(), modelled)), move.request,
              formatted("At {} the block moved and left {} bytes behind. ", evidence.place(move.request),
                        move.room)};
    loss.message += formatted("Of {} in all, {} had room to stay. ", count_of(move.times, "move"),
                              ledger.needless_moves == 0 ? "none" : std::to_string(ledger.needless_moves));
    loss.message += 4 * ledger.needless_moves > move.times
                        ? "Grow a block where it is: into a free block after it, or at the heap's end by "
                          "growing the heap."
                        : "Keep small blocks away from the end of a block that grows, and let it take in a "
                          "free block before it.";
    return loss;
}

/// Holes that best fit leaves too are due to the order of requests, and the rest to the choice of blocks.
void explain_holes(const Evidence& evidence, std::span<const std::uint64_t> sizes, Account& account) {
    const Ledger& ledger = evidence.ledger;
    const Holes& holes = ledger.too_small;
    const std::uint64_t live =
        peak_of(evidence.trace, [&](RequestIndex request) { return sizes[request]; }).bytes;
    const auto holes_in_model = [&](std::uint64_t apart) {
        return model_heap(evidence.trace, sizes, apart) - live;
    };
    const std::uint64_t forced =
        evidence.matters(ledger.holes) ? std::min(ledger.holes, holes_in_model(0)) : 0;
    const std::string view =
        holes.count < 2 ? formatted("The heap has {} in holes.", format_size(ledger.holes))
                        : formatted("At {} the heap grew because none of {} was large enough. Typically they "
                                    "had {} bytes, with {} live bytes between them.",
                                    evidence.place(holes.request), count_of(holes.count, "free block"),
                                    holes.typical, holes.typically_apart);
    account[Cause::placement] = {
        Cause::placement, ledger.holes - forced, ledger.holes - forced, holes.request,
        view + " Take the free block that fits most tightly, and keep the one at the heap's end for last."};
    account[Cause::interleaving] = {Cause::interleaving, forced, 0, holes.request,
                                    view + " Keep small blocks apart from large ones."};
    if (evidence.matters(forced) && holes.count >= 2) {
        const auto apart = static_cast<std::uint64_t>(
            std::sqrt(static_cast<double>(holes.typical) * static_cast<double>(holes.typically_apart)));
        account[Cause::interleaving].saving = beyond(forced, holes_in_model(apart));
    }
}

} // namespace

void explain_free_bytes(const Evidence& evidence, Account& account) {
    const auto sizes = evidence.sizes([&](RequestIndex request) { return evidence.blocks[request].size; });
    const std::uint64_t modelled = evidence.matters(evidence.ledger.vacated)
                                       ? model_heap_for_realloc(evidence.trace, sizes)
                                       : evidence.heap_size();
    explain_unused_free_blocks(evidence, account);
    account[Cause::unused_growth] = unused_growth(evidence);
    account[Cause::realloc_copy] = left_by_realloc(evidence, modelled);
    explain_holes(evidence, sizes, account);
}

} // namespace mdriver
