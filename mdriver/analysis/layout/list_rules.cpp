#include "mdriver/analysis/layout/list_rules.hpp"

namespace mdriver {

bool ListRules::is_among_blocks(std::uint64_t address) const {
    return address >= heap_.format.first_block && address < heap_.end;
}

bool ListRules::has_links(std::uint64_t block) const {
    if (links_.slots.empty() || !heap_.is_free_block(block))
        return false;
    const BlockFormat& format = heap_.format;
    const auto tags =
        static_cast<std::int64_t>(format.free_footers ? format.footer_before : format.header_size());
    return static_cast<std::int64_t>(heap_.blocks.at(block).span) >=
           links_.slots.back() + std::int64_t{links_.width} + tags;
}

std::uint64_t ListRules::link_target(std::uint64_t block, int slot) const {
    return links_.target(heap_.shadow.read(block + slot, links_.width).value_or(0), block);
}

std::uint64_t ListRules::anchor_target(std::uint64_t word) const {
    const ActionIndex writer = heap_.shadow.writer(word);
    if (writer == no_action || heap_.recording.actions[writer].address != word)
        return 0;
    const std::uint64_t value = heap_.recording.actions[writer].value;
    const bool is_pointer = value >= heap_.recording.heap_base && value < heap_.end;
    if (!links_.slots.empty() && !links_.is_relative && is_pointer == links_.are_pointers())
        return links_.target(value, 0);
    if (links_.is_relative && !is_pointer && word >= heap_.recording.heap_base)
        return links_.target(value, word);
    const std::uint64_t header = heap_.format.header_size();
    const bool names_header = header % heap_.recording.alignment != 0 ? value % heap_.recording.alignment != 0
                                                                      : heap_.blocks.contains(value + header);
    return !is_pointer ? 0 : names_header ? value + header : value;
}

/// What the word names, whichever kind of pointer it turns out to be.
std::vector<std::uint64_t> ListRules::possible_targets(std::uint64_t word) const {
    std::vector<std::uint64_t> targets;
    if (heap_.is_bookkeeping(word))
        targets.push_back(anchor_target(word));
    else
        for (const int slot : links_.slots)
            targets.push_back(link_target(word - slot, slot));
    std::erase_if(targets, [&](std::uint64_t target) { return !is_among_blocks(target); });
    return targets;
}

void ListRules::before_store(std::uint64_t word) {
    for (const std::uint64_t target : possible_targets(word))
        to_check_.insert(target);
}

void ListRules::after_store(std::uint64_t word) {
    for (const std::uint64_t target : possible_targets(word)) {
        to_check_.insert(target);
        once_aimed_at_[target].insert(word);
    }
}

std::vector<ListRules::Pointer> ListRules::pointers_to(std::uint64_t block) {
    std::vector<Pointer> pointers;
    const auto found = once_aimed_at_.find(block);
    if (found == once_aimed_at_.end())
        return pointers;
    // Words that name a sentinel pile up, and going through them all at each request would take for ever.
    constexpr std::size_t crowd = 64;
    const bool is_crowded = found->second.size() > crowd;
    std::erase_if(found->second, [&](std::uint64_t word) {
        const std::size_t known = pointers.size();
        if (heap_.is_bookkeeping(word) && anchor_target(word) == block)
            pointers.push_back({word, 0, 0});
        for (const int slot : links_.slots)
            if (has_links(word - slot) && link_target(word - slot, slot) == block)
                pointers.push_back({word, word - slot, slot});
        if (is_crowded && (pointers.size() == known || known >= crowd))
            return true;
        return ranges::count(possible_targets(word), block) == 0;
    });
    return pointers;
}

/// Whether a search follows it. It does not follow `previous`, which is often stale in a list's first block.
bool ListRules::is_followed(const Pointer& pointer) const {
    return pointer.owner == 0 ? heads_.contains(pointer.word) : pointer.slot != links_.previous;
}

void ListRules::check_answer(std::uint64_t block, std::uint64_t next, Breaches& breaches) const {
    if (links_.next && links_.previous && has_links(next) && link_target(next, *links_.previous) != block)
        breaches.push_back({Rule::links_differ, next + *links_.previous, block + *links_.next, block, next});
}

void ListRules::check_ways_in(std::uint64_t block, const Retiling& change, Breaches& breaches) {
    std::vector<Pointer> pointers = pointers_to(block);
    if (!heap_.is_free_block(block)) {
        for (const Pointer& pointer : pointers) {
            if (pointer.owner != 0 || heads_.contains(pointer.word))
                breaches.push_back(
                    {Rule::dangling, pointer.word, 0, pointer.owner, block, !is_followed(pointer)});
            else if (change.before.contains(block) && !heap_.blocks.contains(block))
                breaches.push_back(
                    {Rule::lost_cursor, pointer.word, 0, heap_.block_around(block), block, true});
        }
        return;
    }
    if (!has_links(block))
        return;
    std::erase_if(pointers, [&](const Pointer& pointer) {
        return pointer.owner != 0 && (!is_followed(pointer) || pointer.owner == block);
    });
    if (pointers.empty())
        breaches.push_back({Rule::unlisted, 0, 0, block, 0, false});
    if (pointers.size() == 1 && pointers[0].owner == 0)
        heads_.insert(pointers[0].word);
    for (const Pointer& pointer : pointers)
        if (pointer.owner != 0)
            check_answer(pointer.owner, block, breaches);
}

void ListRules::check_ways_out(std::uint64_t block, Breaches& breaches) const {
    for (const int slot : links_.slots) {
        const std::uint64_t word = block + slot;
        const std::uint64_t target = link_target(block, slot);
        const bool is_back_link = slot == links_.previous;
        if (heap_.shadow.writer(word) == no_action ||
            (links_.are_pointers() && target != 0 && target < 64 * KiB))
            breaches.push_back({Rule::unset_link, word, 0, block, 0, slot != links_.next});
        else if (is_among_blocks(target) && !heap_.is_free_block(target))
            breaches.push_back({Rule::dangling, word, 0, block, target, is_back_link});
        else if (is_back_link && links_.next && has_links(target) &&
                 link_target(target, *links_.next) != block)
            breaches.push_back({Rule::links_differ, word, target + *links_.next, block, target, true});
    }
}

void ListRules::check(const Retiling& change, Breaches& breaches) {
    for (const Blocks* blocks : {&change.before, &change.after}) {
        for (const auto& [block, state] : *blocks) {
            to_check_.insert(block);
            for (const int slot : links_.slots)
                if (!state.is_used && is_among_blocks(link_target(block, slot)))
                    to_check_.insert(link_target(block, slot));
        }
    }
    for (const std::uint64_t block : std::exchange(to_check_, {})) {
        check_ways_in(block, change, breaches);
        if (has_links(block))
            check_ways_out(block, breaches);
    }
}

} // namespace mdriver
