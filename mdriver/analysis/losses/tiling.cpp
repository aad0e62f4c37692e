#include "mdriver/analysis/losses/tiling.hpp"

#include <algorithm>

namespace mdriver {

Tiling::Tiling(const Trace& trace, const History& history, const WholeBlocks& blocks, const Reading& reading)
    : trace_(trace), history_(history), blocks_(blocks), reading_(reading) {
    grow_to(history.initial_heap_size);
    apply_changes();
}

void Tiling::step() {
    const RequestIndex index = next_++;
    grow_to(history_.log[index].heap_size);
    if (const RequestIndex prior = trace_.requests[index].prior; prior != no_request) {
        put(blocks_[prior].offset, blocks_[prior].end(), reading_.released);
        live_bytes_ -= blocks_[prior].size;
    }
    apply_changes();
    const WholeBlock& block = blocks_[index];
    for (std::uint64_t from = block.offset; from < block.end();) {
        const Cut taken = cut(from, block.end());
        if (taken.had_free)
            free_bytes_.remove(taken.run.offset, taken.run.end());
        from = taken.run.size != 0 ? taken.run.end() : block.end();
    }
    untouched_.remove(block.offset, block.end());
    live_bytes_ += block.size;
}

void Tiling::stop_losing() {
    for (Use* use : {&reading_.released, &reading_.unlisted})
        *use = *use == Use::lost ? Use::free : *use;
}

std::size_t Tiling::count_pieces(const Stretch& under, Use use, std::uint64_t overlap) const {
    std::size_t count = 0;
    for (auto each = first_past(under.offset); each != pieces_.end() && each->first < under.end(); ++each)
        if (each->second.use == use &&
            std::min(each->second.end, under.end()) > std::max(each->first, under.offset) + overlap)
            ++count;
    return count;
}

Stretch Tiling::largest_free(std::uint64_t except) const {
    return largest_free_.largest([this](const Stretch& each) { return is_free_piece(each); }, except);
}

bool Tiling::is_free_piece(const Stretch& stretch) const {
    const auto piece = pieces_.find(stretch.offset);
    return piece != pieces_.end() && piece->second.end == stretch.end() && piece->second.use == Use::free;
}

void Tiling::grow_to(std::uint64_t size) {
    if (size <= heap_size_)
        return;
    untouched_.add(heap_size_, size);
    put(std::exchange(heap_size_, size), size, reading_.grown);
}

void Tiling::apply_changes() {
    while (next_change_ < history_.changes.size()) {
        const auto& change = history_.changes[next_change_++];
        const std::uint64_t start = change.offset;
        if (change.list == request_done)
            return;
        if (change.size != 0)
            relabel(start, start + change.size, change.list == no_list ? reading_.unlisted : Use::free);
        else if (const auto gone = pieces_.find(start); gone != pieces_.end())
            relabel(start, gone->second.end, Use::own);
    }
}

/// For bytes that are in no piece.
void Tiling::put(std::uint64_t from, std::uint64_t to, Use use) {
    if (from >= to)
        return;
    auto next = std::as_const(pieces_).lower_bound(from);
    if (use == Use::free)
        free_bytes_.add(from, to);
    if (use == Use::free && reading_.merges) {
        if (next != pieces_.end() && next->first == to && next->second.use == use) {
            to = next->second.end;
            next = erase(next);
        }
        if (next != pieces_.begin() && std::prev(next)->second.end == from &&
            std::prev(next)->second.use == use) {
            from = std::prev(next)->first;
            erase(std::prev(next));
        }
    }
    insert(next, from, to, use);
}

/// Live bytes stay as they are, whatever a tag says.
void Tiling::relabel(std::uint64_t from, std::uint64_t to, Use use) {
    while (from < to) {
        const auto [run, next, had_free, was_all_free] = cut(from, to);
        if (run.size == 0)
            return;
        insert(next, run.offset, run.end(), use);
        if (use == Use::free && !was_all_free)
            free_bytes_.add(run.offset, run.end());
        if (use != Use::free && had_free)
            free_bytes_.remove(run.offset, run.end());
        if (use == Use::lost)
            untouched_.remove(run.offset, run.end());
        from = run.end();
    }
}

/// Takes the first run of neighbouring pieces in a range out. The caller must update `free_bytes_`.
Tiling::Cut Tiling::cut(std::uint64_t from, std::uint64_t to) {
    auto each = first_past(from);
    if (from >= to || each == pieces_.end() || each->first >= to)
        return {};
    const auto [start, first] = *each;
    Cut taken;
    Piece last{};
    do {
        last = each->second;
        taken.had_free |= last.use == Use::free;
        taken.was_all_free &= last.use == Use::free;
        each = erase(each);
    } while (each != pieces_.end() && each->first == last.end && last.end < to);
    insert(each, start, from, first.use);
    taken.next = insert(each, to, last.end, last.use);
    taken.run = {std::min(last.end, to) - std::max(start, from), std::max(start, from)};
    return taken;
}

Tiling::Place Tiling::first_past(std::uint64_t offset) const {
    const auto after = pieces_.upper_bound(offset);
    return after != pieces_.begin() && std::prev(after)->second.end > offset ? std::prev(after) : after;
}

/// Returns the new piece, or `next` if it would be empty.
Tiling::Place Tiling::insert(Place next, std::uint64_t from, std::uint64_t to, Use use) {
    if (from >= to)
        return next;
    const auto place = pieces_.emplace_hint(next, from, Piece{to, use});
    if (use == Use::free)
        largest_free_.add({to - from, from}, pieces_.size(),
                          [this](const Stretch& each) { return is_free_piece(each); });
    lost_bytes_ += use == Use::lost ? to - from : 0;
    return place;
}

Tiling::Place Tiling::erase(Place piece) {
    lost_bytes_ -= piece->second.use == Use::lost ? piece->second.end - piece->first : 0;
    return pieces_.erase(piece);
}

} // namespace mdriver
