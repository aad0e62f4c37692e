#include "mdriver/analysis/layout/tag_rules.hpp"

namespace mdriver {
namespace {

constexpr std::uint64_t largest_epilogue = 32;

std::uint64_t block_before(const HeapState& heap, std::uint64_t block) {
    const auto found = heap.blocks.lower_bound(block);
    return found == heap.blocks.begin() ? 0 : std::prev(found)->first;
}

std::uint64_t end_of_blocks(const HeapState& heap) {
    return heap.blocks.empty() ? heap.format.first_block
                               : heap.blocks.rbegin()->first + heap.blocks.rbegin()->second.span;
}

/// Reads one header. Returns the block's span, or 0 where the blocks end.
std::uint64_t read_block(HeapState& heap, std::uint64_t block, bool in_init, Retiling& change,
                         Breaches& breaches) {
    const BlockFormat& format = heap.format;
    const auto tag = heap.tag_at(heap.header_of(block));
    const std::uint64_t span = format.span_in(tag.value_or(0));
    const bool is_last = block >= heap.end || (tag && span == 0 && heap.end - block <= largest_epilogue);
    change.is_lost = !is_last && (span == 0 || span > heap.end + format.header_size() - block);
    if (change.is_lost) {
        const std::uint64_t previous = block_before(heap, block);
        breaches.push_back({Rule::bad_size, heap.header_of(block),
                            previous != 0 ? heap.header_of(previous) : 0, block, previous});
        return 0;
    }
    bool is_bookkeeping = in_init;
    for (auto old = heap.blocks.lower_bound(block);
         old != heap.blocks.end() && (is_last || old->first < block + span);) {
        is_bookkeeping |= old->first == block && old->second.is_bookkeeping;
        change.before.insert(*old);
        old = heap.blocks.erase(old);
    }
    if (is_last)
        return 0;
    const bool is_used =
        format.used.mask == 0
            ? heap.live.contains(block)
            : format.used.says_used(heap.shadow.read(block - format.used_before, 4).value_or(0));
    change.after[block] = heap.blocks[block] = {span, is_used, is_used && is_bookkeeping};
    return span;
}

void check_ends(const HeapState& heap, Breaches& breaches) {
    const BlockFormat& format = heap.format;
    const std::uint64_t end = end_of_blocks(heap);
    const auto tag = heap.tag_at(heap.header_of(end));
    if (end == heap.end && !(tag && format.span_in(*tag) == 0 && format.used.says_used(*tag))) {
        const std::uint64_t last = block_before(heap, end);
        breaches.push_back({Rule::no_epilogue, heap.header_of(end), 0, last, 0, !format.has_epilogue});
    }
    const std::uint64_t footer = format.first_block - format.footer_before;
    if (!format.used_footers)
        return;
    const std::uint64_t fence = heap.tag_at(footer).value_or(0);
    const std::uint64_t header = heap.header_of(format.first_block - format.span_in(fence));
    if (const auto twin = heap.tag_at(header); twin && header < footer && !format.tags_agree(*twin, fence))
        breaches.push_back({Rule::no_prologue, header, footer, format.first_block, 0, true});
    if (!format.used.says_used(fence) || format.span_in(fence) == 0)
        breaches.push_back({Rule::no_prologue, footer, 0, format.first_block, 0, true});
}

void check_against_payload(const HeapState& heap, std::uint64_t block, const Block& now, Breaches& breaches) {
    const BlockFormat& format = heap.format;
    const std::uint64_t header = heap.header_of(block);
    if (!heap.live.contains(block)) {
        if (now.is_used && !now.is_bookkeeping)
            breaches.push_back({Rule::leaked, block - format.used_before, 0, block});
        return;
    }
    const auto footer = heap.tag_at(heap.footer_of(block, now.span));
    const bool has_footer =
        format.has_footer(true, now.span) && footer && format.span_in(*footer) == now.span;
    const std::uint64_t asked = heap.size_asked(block);
    if (asked + (has_footer ? format.footer_before : format.header_size()) > now.span)
        breaches.push_back({Rule::too_small, header, 0, block});
    if (!now.is_used)
        breaches.push_back({Rule::live_but_free, block - format.used_before, 0, block});
    if (now.span > asked + asked / 2 + 256)
        breaches.push_back({Rule::oversized, header, 0, block});
}

void check_footer(const HeapState& heap, std::uint64_t block, const Block& now, Breaches& breaches) {
    const BlockFormat& format = heap.format;
    const bool is_expected = format.has_footer(now.is_used, now.span);
    const bool might_have_one = !format.free_footers && (!now.is_used || format.previous_used.mask == 0);
    const std::uint64_t word = heap.footer_of(block, now.span);
    const auto footer = heap.tag_at(word);
    if ((is_expected || might_have_one) && !now.is_bookkeeping &&
        !(footer && format.tags_agree(*footer, heap.tag_at(heap.header_of(block)).value_or(0))))
        breaches.push_back({Rule::footer_differs, word, heap.header_of(block), block, 0, !is_expected});
}

/// `lower` and the block or epilogue after it.
void check_neighbours(const HeapState& heap, std::uint64_t lower, Breaches& breaches) {
    const Block& first = heap.blocks.at(lower);
    const std::uint64_t upper = lower + first.span;
    const TagBit& bit = heap.format.previous_used;
    if (const auto tag = heap.tag_at(heap.header_of(upper));
        tag && bit.mask != 0 && bit.says_used(*tag) != first.is_used)
        breaches.push_back({Rule::previous_bit, heap.header_of(upper), heap.header_of(lower), upper, lower,
                            !heap.blocks.contains(upper)});
    if (!first.is_used && heap.is_free_block(upper))
        breaches.push_back({Rule::unmerged, heap.header_of(lower), heap.header_of(upper), lower, upper});
}

} // namespace

Retiling retile(HeapState& heap, const std::vector<std::uint64_t>& written, bool in_init,
                Breaches& breaches) {
    const std::uint64_t header = heap.format.header_size();
    Retiling change;
    std::uint64_t read_up_to = heap.format.first_block;
    for (const std::uint64_t word : written) {
        if (word + header < read_up_to || word >= heap.end)
            continue;
        const std::uint64_t around = heap.block_around(word);
        std::uint64_t block = around != 0 ? around : end_of_blocks(heap);
        // Go on until the headers lead back to a block that was known.
        do {
            const std::uint64_t span = read_block(heap, block, in_init, change, breaches);
            if (span == 0)
                return change;
            read_up_to = block += span;
        } while (block <= word + header || !heap.blocks.contains(block));
    }
    return change;
}

void check_tags(const HeapState& heap, const Retiling& change, Breaches& breaches) {
    for (const auto& [block, was] : change.before) {
        const std::uint64_t around = heap.block_around(block);
        if (heap.live.contains(block) && around != block && around != 0)
            breaches.push_back({Rule::swallowed, heap.header_of(around), 0, around, block});
    }
    for (const auto& [block, now] : change.after) {
        check_against_payload(heap, block, now, breaches);
        check_footer(heap, block, now, breaches);
        if (const std::uint64_t lower = block_before(heap, block);
            lower != 0 && !change.after.contains(lower))
            check_neighbours(heap, lower, breaches);
        check_neighbours(heap, block, breaches);
    }
    if (!change.is_lost)
        check_ends(heap, breaches);
}

} // namespace mdriver
