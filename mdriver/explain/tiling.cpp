#include "mdriver/explain/tiling.hpp"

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
    while (cut(block.offset, block.end()).size != 0) {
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
    if (from < to && use == Use::free && reading_.merges) {
        if (const auto next = pieces_.find(to); next != pieces_.end() && next->second.use == use) {
            to = next->second.end;
            erase(next);
        }
        if (const auto last = first_past(from - 1);
            last != pieces_.end() && last->second.end == from && last->second.use == use) {
            from = last->first;
            erase(last);
        }
    }
    insert(from, to, use);
}

/// Live bytes stay as they are, whatever a tag says.
void Tiling::relabel(std::uint64_t from, std::uint64_t to, Use use) {
    if (use == Use::free && is_free_piece({to - from, from}))
        return;
    for (Stretch run; (run = cut(from, to)).size != 0; from = run.end()) {
        insert(run.offset, run.end(), use);
        if (use == Use::lost)
            untouched_.remove(run.offset, run.end());
    }
}

/// Takes the first run of neighbouring pieces in a range out, and returns it.
Stretch Tiling::cut(std::uint64_t from, std::uint64_t to) {
    auto each = first_past(from);
    if (from >= to || each == pieces_.end() || each->first >= to)
        return {};
    const auto [start, first] = *each;
    Piece last = first;
    for (each = erase(each); each != pieces_.end() && each->first == last.end && last.end < to;
         each = erase(each))
        last = each->second;
    insert(start, from, first.use);
    insert(to, last.end, last.use);
    return {std::min(last.end, to) - std::max(start, from), std::max(start, from)};
}

Tiling::Pieces::const_iterator Tiling::first_past(std::uint64_t offset) const {
    const auto after = pieces_.upper_bound(offset);
    return after != pieces_.begin() && std::prev(after)->second.end > offset ? std::prev(after) : after;
}

void Tiling::insert(std::uint64_t from, std::uint64_t to, Use use) {
    if (from >= to || !pieces_.emplace(from, Piece{to, use}).second)
        return;
    if (use == Use::free) {
        largest_free_.add({to - from, from}, pieces_.size(),
                          [this](const Stretch& each) { return is_free_piece(each); });
        free_bytes_.add(from, to);
    }
    lost_bytes_ += use == Use::lost ? to - from : 0;
}

Tiling::Pieces::const_iterator Tiling::erase(Pieces::const_iterator piece) {
    const auto [from, was] = *piece;
    if (was.use == Use::free)
        free_bytes_.remove(from, was.end);
    lost_bytes_ -= was.use == Use::lost ? was.end - from : 0;
    return pieces_.erase(piece);
}

} // namespace mdriver
