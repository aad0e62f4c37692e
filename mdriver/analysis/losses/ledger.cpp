// A heap needs as many bytes as its live and lost blocks have ever taken at once. The excess is what it has
// touched beyond that. It rises only when a request gets untouched bytes, and is then put down to the reason
// why the free bytes did not serve. It falls when holes are filled after all, for each cause in proportion.

#include "mdriver/analysis/losses/ledger.hpp"

#include <algorithm>

namespace mdriver {
namespace {

using Column = std::uint64_t Ledger::*;

constexpr std::array<Column, 6> excess_columns{&Ledger::holes,      &Ledger::vacated, &Ledger::not_merged,
                                               &Ledger::not_reused, &Ledger::unused,  &Ledger::lost};

std::uint64_t middle_of(std::vector<std::uint64_t> values) {
    ranges::sort(values);
    return values.empty() ? 0 : values[values.size() / 2];
}

class Bookkeeper {
public:
    Bookkeeper(const Trace& trace, const History& history, const WholeBlocks& blocks, const Reading& reading)
        : trace_(trace), history_(history), blocks_(blocks), tiling_(trace, history, blocks, reading) {
        for (RequestIndex index = 0; index < blocks.size(); ++index)
            if (growth_at(index) != 0)
                final_growth_ = index + 1;
    }

    Ledger finish() {
        for (RequestIndex index = 0; index < blocks_.size(); ++index)
            enter(index);
        ledger_.lost += needed_ - most_live_;
        enter_untouched();
        return std::move(ledger_);
    }

private:
    [[nodiscard]] std::uint64_t growth_at(RequestIndex index) const {
        const auto& log = history_.log;
        return beyond(log[index].heap_size,
                      index == 0 ? history_.initial_heap_size : log[index - 1].heap_size);
    }

    [[nodiscard]] bool moves(RequestIndex index) const {
        const RequestIndex prior = trace_.requests[index].prior;
        return prior != no_request && blocks_[prior].size != 0 && blocks_[index].size != 0 &&
               (blocks_[index].offset >= blocks_[prior].end() ||
                blocks_[index].end() <= blocks_[prior].offset);
    }

    [[nodiscard]] const WholeBlock& old_block(RequestIndex index) const {
        return blocks_[trace_.requests[index].prior];
    }

    [[nodiscard]] bool could_stay(RequestIndex index) const {
        const WholeBlock& old = old_block(index);
        const std::uint64_t reach = old.end() + tiling_.free_bytes().around(old.end()).size;
        return reach >= old.offset + blocks_[index].size || reach > last_free_byte();
    }

    void enter(RequestIndex index) {
        if (index == final_growth_) // A loss costs nothing unless the heap grows after it.
            tiling_.stop_losing();
        const WholeBlock& block = blocks_[index];
        // Once the heap has stopped growing, only a request that gets untouched bytes adds to the excess.
        const bool needs_reason =
            block.size != 0 &&
            (index < final_growth_ || tiling_.untouched().overlaps(block.offset, block.end()));
        const Column reason = needs_reason ? reason_at(index) : &Ledger::lost;
        if (reason == &Ledger::holes && growth_at(index) != 0 && ledger_.holes >= next_look_)
            look_at_holes(index);
        if (growth_at(index) != 0)
            grown_for_move_ = reason == &Ledger::vacated && moves(index) ? blocks_[index].size : 0;
        note_move(index);
        const std::uint64_t lost = tiling_.lost_bytes();
        tiling_.step();
        if (tiling_.lost_bytes() > lost && ledger_.first_loss.times++ == 0)
            ledger_.first_loss = {index, tiling_.lost_bytes() - lost, 1, 1};

        most_live_ = std::max(most_live_, tiling_.live_bytes());
        needed_ = std::max(needed_, tiling_.live_bytes() + tiling_.lost_bytes());
        const std::uint64_t touched = tiling_.heap_size() - tiling_.untouched().bytes();
        const std::uint64_t excess = beyond(touched, needed_);
        if (excess >= excess_)
            ledger_.*reason += excess - excess_;
        else
            write_off(excess_ - excess);
        excess_ = excess;
    }

    /// Why the free bytes do not serve the request, should it get untouched ones.
    Column reason_at(RequestIndex index) {
        const WholeBlock& block = blocks_[index];
        const bool is_new = moves(index) || trace_.requests[index].prior == no_request;
        if (growth_at(index) != 0)
            passing_over_ = is_new ? judge_growth(index) : nullptr;
        // The rest of such a growth is there for the same reason.
        if (passing_over_ != nullptr)
            return passing_over_;
        if (index >= final_growth_ && is_new && tiling_.largest_free(block.offset).size >= block.size)
            return &Ledger::unused;
        const std::uint64_t touched_free = beyond(excess_, ledger_.lost);
        const std::uint64_t left_behind = vacated_.bytes() + (moves(index) ? old_block(index).size : 0);
        return 2 * left_behind > touched_free || (moves(index) && could_stay(index)) ? &Ledger::vacated
                                                                                     : &Ledger::holes;
    }

    Column judge_growth(RequestIndex index) {
        // A block without tags is a slot in a run, and a free block may need a header to serve.
        const std::uint64_t wanted = blocks_[index].size + (blocks_[index].tags() != 0 ? 0 : 16);
        const Stretch run = tiling_.free_bytes().largest();
        ledger_.last_growth = {index, tiling_.free_bytes().around(last_free_byte()).size};
        if (run.size >= wanted || tiling_.lost_bytes() >= wanted)
            ledger_.needless_growths.emplace_back(index, growth_at(index));
        if (run.size < wanted)
            return nullptr;
        const bool fits = tiling_.largest_free().size >= wanted;
        const Stretch room = fits ? tiling_.largest_free() : run;
        Occasion& occasion = fits ? ledger_.passed_over : ledger_.unmerged;
        if (occasion.times++ == 0 || wanted > 2 * blocks_[occasion.request].size)
            occasion = {index, room.size, tiling_.count_pieces(room, Use::free), occasion.times};
        return fits ? &Ledger::not_reused : &Ledger::not_merged;
    }

    /// Where the last piece before any epilogue would be.
    [[nodiscard]] std::uint64_t last_free_byte() const { return tiling_.heap_size() - epilogue - 1; }

    void note_move(RequestIndex index) {
        vacated_.remove(blocks_[index].offset, blocks_[index].end());
        if (!moves(index))
            return;
        const WholeBlock& old = old_block(index);
        vacated_.add(old.offset, old.end());
        ledger_.needless_moves += could_stay(index) ? 1 : 0;
        ++ledger_.move.times;
        if (old.size >= ledger_.move.room && (growth_at(index) != 0 || ledger_.move.times == 1))
            ledger_.move = {index, old.size, 1, ledger_.move.times};
    }

    void look_at_holes(RequestIndex index) {
        next_look_ = ledger_.holes + ledger_.holes / 4 + 1;
        std::vector<std::uint64_t> sizes, distances;
        std::uint64_t last_end = 0;
        for (const auto& [start, piece] : tiling_.pieces()) {
            if (piece.use != Use::free || piece.end > last_free_byte())
                continue;
            if (!sizes.empty() && start != last_end)
                distances.push_back(start - last_end);
            sizes.push_back(piece.end - start);
            last_end = piece.end;
        }
        ledger_.too_small = {index, sizes.size(), middle_of(sizes), middle_of(distances)};
    }

    void write_off(std::uint64_t bytes) {
        std::uint64_t among = excess_;
        for (const Column column : excess_columns) {
            const std::uint64_t had = ledger_.*column;
            if (had == 0)
                continue;
            const auto part = static_cast<std::uint64_t>(static_cast<__uint128_t>(bytes) * had / among);
            ledger_.*column -= part;
            bytes -= part;
            among -= had;
        }
    }

    void enter_untouched() {
        constexpr std::uint64_t sliver = 512;
        for (const Stretch& stretch : tiling_.untouched().by_size()) {
            const bool is_last = stretch.end() == tiling_.heap_size();
            std::uint64_t free = 0;
            for (auto each = tiling_.first_past(stretch.offset);
                 each != tiling_.pieces().end() && each->first < stretch.end(); ++each)
                if (each->second.use == Use::free)
                    free += std::min(each->second.end, stretch.end()) - std::max(each->first, stretch.offset);
            if (is_last && free == 0 && stretch.size >= sliver) // No tags say what they are.
                free = stretch.size;
            if (history_.changes.empty() && stretch.offset == 0 && free < sliver)
                free = 0;
            const Column reason = is_last && passing_over_ != nullptr ? passing_over_
                                  : is_last || free >= sliver         ? &Ledger::unused
                                                                      : &Ledger::holes;
            // The heap would not have grown so far for a block that had stayed where it was.
            const std::uint64_t for_move = is_last ? std::min(free, grown_for_move_) : 0;
            ledger_.vacated += for_move;
            ledger_.*reason += free - for_move;
            ledger_.own += stretch.size - free;
            ledger_.unused_pieces += reason == &Ledger::unused && free != 0 ? 1 : 0;
        }
    }

    static constexpr std::uint64_t epilogue = 15;

    const Trace& trace_;
    const History& history_;
    const WholeBlocks& blocks_;
    Tiling tiling_;
    Ledger ledger_;
    Stretches vacated_;
    Column passing_over_ = nullptr;    ///< If the heap last grew although its free bytes could have served.
    RequestIndex final_growth_ = 0;    ///< From here on it does not grow.
    std::uint64_t grown_for_move_ = 0; ///< The size of the moved block that it last grew for, or 0.
    std::uint64_t most_live_ = 0, needed_ = 0, excess_ = 0, next_look_ = 0;
};

} // namespace

Ledger keep_ledger(const Trace& trace, const History& history, const WholeBlocks& blocks,
                   const Reading& reading) {
    return Bookkeeper(trace, history, blocks, reading).finish();
}

} // namespace mdriver
