#include "mdriver/analysis/losses/accountant.hpp"

#include "mdriver/analysis/blame/student_blocks.hpp"
#include "mdriver/analysis/layout/study.hpp"
#include "mdriver/analysis/losses/history.hpp"
#include "mdriver/analysis/losses/losses.hpp"

namespace mdriver {
namespace {

/// The most pieces that `reading` takes for lost and that one block was then made of.
std::size_t most_lost_pieces_reused(const Trace& trace, const History& history, const Reading& reading,
                                    std::uint64_t alignment) {
    const WholeBlocks blocks = whole_blocks(trace, history, alignment);
    Tiling tiling(trace, history, blocks, reading);
    const std::uint64_t doubt = history.changes.empty() ? 64 : 0; // Where a block ends is then a guess.
    std::size_t most = 0;
    for (RequestIndex index = 0; index < blocks.size(); ++index) {
        if (trace.requests[index].verb == Verb::malloc)
            most = std::max(most, tiling.count_pieces(blocks[index], Use::lost, doubt));
        tiling.step();
    }
    return most;
}

} // namespace

Accountant::Accountant(const BuiltAllocator& allocator, const Plan& plan)
    : build_(allocator.build), plan_(plan) {
    Plan probing = plan;
    probing.hang_seconds = plan.brief_hang_seconds();
    if (!build_.program->recipe)
        format_ = learn_format(allocator, probing);
    if (format_ && format_->is_guess)
        format_.reset();
    learn_habits(probing);
}

/// Some freed blocks look lost: still marked used, or in no list. If they are reused, they are no leak.
void Accountant::learn_habits(const Plan& plan) {
    const Trace probe = with_workout({}, 0, {.requests = 2400});
    History history = record_history(build_, probe, plan, format_,
                                     {.heap_size = std::min(plan.course.heap_limit, 64 * MiB)});
    if (history.log.size() < probe.requests.size())
        return;
    const auto reused = [&](const Reading& reading) {
        return most_lost_pieces_reused(probe, history, reading, plan.course.alignment);
    };
    if (format_ && !history.changes.empty()) {
        by_tags_.released = reused({.released = Use::lost}) > 0 ? Use::free : Use::lost;
        by_tags_.unlisted =
            reused({.released = Use::free, .unlisted = Use::lost}) > 0 ? Use::free : Use::lost;
    }
    history.changes.clear();
    for (const WholeBlock& block : whole_blocks(probe, history, plan.course.alignment))
        if (block.size != 0)
            most_tags_ = block.tags();
    const std::size_t pieces = reused({.released = Use::lost});
    by_addresses_.released = pieces > 0 ? Use::free : Use::lost;
    by_addresses_.merges = pieces > 1;
    if (build_.program->recipe)
        by_tags_.released = pieces > 0 ? Use::own : Use::lost;
}

Accountant::Result Accountant::examine(const Trace& trace, const TraceOutcome& outcome) const {
    Result result{record_history(build_, trace, plan_.on_zeros(outcome.on_zeroed_heap), format_, outcome)};
    History& history = result.history;
    if (!outcome.is_sound() || history.log.empty() || history.log.size() < trace.requests.size())
        return result;
    const WholeBlocks blocks = whole_blocks(trace, history, plan_.course.alignment, most_tags_);
    const Ledger ledger =
        keep_ledger(trace, history, blocks, history.changes.empty() ? by_addresses_ : by_tags_);
    history.needless_growths = ledger.needless_growths;

    Account& account = result.account.emplace(Account{std::vector<Loss>(cause_names.size())});
    account.is_from_addresses = history.changes.empty();
    const Evidence evidence{trace, history, blocks, ledger, plan_.course.alignment, *build_.program};
    explain_live_blocks(evidence, account);
    explain_free_bytes(evidence, account);
    return result;
}

} // namespace mdriver
