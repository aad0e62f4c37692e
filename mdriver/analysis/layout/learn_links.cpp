#include "mdriver/analysis/layout/learn.hpp"
#include "mdriver/analysis/layout/votes.hpp"

#include <set>

namespace mdriver {
namespace {

/// A word near the start of a free block.
struct Candidate {
    std::uint64_t block;
    int slot;
    unsigned width;
    std::uint64_t value;
};

/// The free blocks at one moment, their words, and the words outside all blocks.
struct Snapshot {
    std::set<std::uint64_t> blocks;
    std::vector<Candidate> words;
    std::set<std::uint64_t> anchors;
};

void add_words(Snapshot& snapshot, const Moment& moment, const BlockFormat& format, std::uint64_t block,
               std::uint64_t span) {
    constexpr int farthest = 32;
    const int first = !format.free_footers || format.uncounted > format.footer_before
                          ? -farthest
                          : -static_cast<int>(format.header_size());
    const auto room = static_cast<std::int64_t>(span - format.header_size());
    for (int slot = first; slot < farthest && slot < room; slot += 4) {
        const ActionIndex writer = moment.shadow.writer(block + slot);
        if (writer == no_action || slot == -static_cast<int>(format.size_before) ||
            (format.has_footer(false, span) && slot + format.footer_before >= span))
            continue;
        const Action& store = moment.recording.actions[writer];
        if (store.of == Action::Of::store && store.address == block + slot && store.width >= 4)
            snapshot.words.push_back({block, slot, store.width, store.value});
    }
}

Snapshot take_snapshot(const Moment& moment, const BlockFormat& format) {
    constexpr std::size_t most_blocks = 24;
    Snapshot snapshot;
    for (std::uint64_t block = format.first_block;
         block < moment.heap_end && snapshot.blocks.size() < most_blocks;) {
        const std::uint64_t span =
            format.span_in(moment.shadow.read(block - format.size_before, format.width).value_or(0));
        if (span == 0 || span > moment.heap_end)
            break;
        if (!moment.live.contains(block)) {
            snapshot.blocks.insert(block);
            add_words(snapshot, moment, format, block, span);
        }
        block += span;
    }
    for (const std::uint64_t word : moment.shadow.words(0, format.first_block))
        for (const unsigned width : {4, 8})
            snapshot.anchors.insert(moment.shadow.read(word, width).value_or(0));
    return snapshot;
}

/// Every way to read each word as the address of each free block gets a vote. The true one gets them all.
std::optional<LinkFormat> find_encoding(const std::vector<Snapshot>& snapshots, const BlockFormat& format,
                                        std::uint64_t heap_base) {
    using Encoding =
        std::tuple<bool, std::uint64_t, std::uint64_t, unsigned>; // Relative, scale, bias, width.
    std::set<std::tuple<std::uint64_t, int, std::uint64_t, std::uint64_t>> counted;
    std::map<Encoding, std::set<std::uint64_t>> targets;
    Votes<Encoding> votes;
    const auto consider = [&](const Candidate& word, std::uint64_t target, bool is_relative,
                              std::uint64_t scale) {
        const LinkFormat plain{.width = word.width, .scale = scale, .is_relative = is_relative};
        const std::uint64_t bias = target - plain.target(word.value, word.block);
        const bool is_from_start =
            !is_relative && bias + 64 - heap_base <= format.first_block - heap_base + 128;
        if (!is_from_start && (bias + 32 > 96 || (scale != 1 && !is_relative)))
            return;
        votes.add({is_relative, scale, bias, word.width});
        targets[{is_relative, scale, bias, word.width}].insert(target);
    };
    for (const Snapshot& snapshot : snapshots)
        for (const Candidate& word : snapshot.words)
            for (const std::uint64_t target : snapshot.blocks)
                if (target != word.block && word.value != 0 &&
                    counted.insert({word.block, word.slot, word.value, target}).second)
                    for (const std::uint64_t scale : {1, 4, 8, 16})
                        for (const bool is_relative : {false, true})
                            consider(word, target, is_relative, scale);
    const auto winner = votes.winner();
    if (!winner)
        return std::nullopt;
    const auto [is_relative, scale, bias, width] = *winner;
    const LinkFormat links{.width = width, .scale = scale, .bias = bias, .is_relative = is_relative};
    // An old tag passes for an offset now and then, but never for a pointer.
    return targets[*winner].size() >= (links.are_pointers() ? 1 : 3) ? std::optional(links) : std::nullopt;
}

/// For an allocator that fails before two blocks are linked: how a list's head names the first free block.
std::optional<LinkFormat> guess_encoding(const std::vector<Snapshot>& snapshots, const BlockFormat& format,
                                         std::uint64_t heap_base) {
    for (const Snapshot& snapshot : snapshots)
        for (const Candidate& word : snapshot.words)
            for (const std::uint64_t bias : {std::uint64_t{0}, format.header_size(), heap_base})
                if (word.slot == 0 && snapshot.anchors.contains(word.block - bias) &&
                    (word.value == 0 || word.value >= heap_base))
                    return LinkFormat{.width = word.width, .bias = bias};
    return std::nullopt;
}

/// A broken list may never get as far as using a link that it sets to null.
void add_null_slots(const std::vector<Snapshot>& snapshots, LinkFormat& links) {
    std::set<int> slots(links.slots.begin(), links.slots.end());
    for (const Snapshot& snapshot : snapshots)
        for (const Candidate& word : snapshot.words)
            if (slots.size() < 2 && word.width == links.width &&
                (word.slot == 0 || word.slot == static_cast<int>(links.width)) &&
                (word.value == 0 || links.target(word.value, word.block) == word.block))
                slots.insert(word.slot);
    links.slots.assign(slots.begin(), slots.end());
}

std::vector<int> find_slots(const std::vector<Snapshot>& snapshots, const LinkFormat& links,
                            const BlockFormat& format) {
    std::map<int, std::pair<std::size_t, std::size_t>> hits_and_misses;
    std::size_t most = 0;
    for (const Snapshot& snapshot : snapshots) {
        for (const Candidate& word : snapshot.words) {
            const std::uint64_t target = links.target(word.value, word.block);
            if (word.width == links.width && snapshot.blocks.contains(target))
                most = std::max(most, ++hits_and_misses[word.slot].first);
            else if (target >= format.first_block)
                ++hits_and_misses[word.slot].second;
        }
    }
    // What is left of a merged block's links lies further on.
    std::vector<int> slots;
    for (const auto& [slot, counts] : hits_and_misses)
        if (counts.first != 0 && counts.first * 5 >= most &&
            counts.first * (links.are_pointers() ? 4 : 1) > counts.second)
            slots.push_back(slot);
    return slots;
}

/// Whether one of the two links is mostly answered by the other, as in a list and not in a tree.
bool are_mutual(const std::vector<Snapshot>& snapshots, const LinkFormat& links) {
    Votes<std::pair<int, bool>> is_answered;
    for (const Snapshot& snapshot : snapshots) {
        std::set<std::tuple<std::uint64_t, int, std::uint64_t>> edges;
        for (const Candidate& word : snapshot.words)
            if (const std::uint64_t target = links.target(word.value, word.block);
                (word.slot == links.slots[0] || word.slot == links.slots[1]) &&
                snapshot.blocks.contains(target))
                edges.insert({word.block, word.slot, target});
        for (const auto& [block, slot, target] : edges)
            is_answered.add({slot, edges.contains({target, links.slots[0] + links.slots[1] - slot, block})});
    }
    return ranges::any_of(links.slots, [&](int slot) {
        return is_answered.of({slot, true}) > is_answered.of({slot, false});
    });
}

/// Of two links, `next` is the one that leads on from a list's first block, and that a search reads.
int find_next_slot(const Recordings& recordings, const std::vector<Snapshot>& snapshots,
                   const LinkFormat& links, const BlockFormat& format) {
    Votes<int> read;
    for (const Snapshot& snapshot : snapshots)
        for (const Candidate& word : snapshot.words)
            if ((word.slot == links.slots[0] || word.slot == links.slots[1]) &&
                snapshot.blocks.contains(links.target(word.value, word.block)) &&
                snapshot.anchors.contains((word.block - links.bias) / links.scale))
                read.add(word.slot);
    std::set<std::uint64_t> free_blocks;
    play_openings(recordings, [&](const Moment& moment) {
        for (ActionIndex at = moment.first_action; at < moment.recording.actions.size(); ++at) {
            const Action& action = moment.recording.actions[at];
            if (action.of == Action::Of::store || action.of == Action::Of::request ||
                action.of == Action::Of::growth)
                break;
            for (const int slot : links.slots)
                if (action.of == Action::Of::load && free_blocks.contains(action.address - slot) &&
                    moment.given != action.address - slot)
                    read.add(slot);
        }
        free_blocks = take_snapshot(moment, format).blocks;
    });
    return read.winner().value_or(links.slots[0]);
}

} // namespace

LinkFormat learn_links(const Recordings& recordings, const BlockFormat& format) {
    std::vector<Snapshot> snapshots;
    play_openings(recordings, [&](const Moment& moment) {
        if (is_before(moment.request, 60))
            snapshots.push_back(take_snapshot(moment, format));
    });
    const bool is_sound = recordings[0]->pass.is_sound();
    auto found = find_encoding(snapshots, format, recordings[0]->heap_base);
    if (!found && !is_sound)
        found = guess_encoding(snapshots, format, recordings[0]->heap_base);
    if (!found)
        return {};
    LinkFormat links = *found;
    links.slots = find_slots(snapshots, links, format);
    const std::vector<int> used_slots = links.slots;
    add_null_slots(snapshots, links);
    // A list whose back links are all null is as likely to be broken as one that fails the probe.
    const bool is_list = !is_sound || used_slots.size() < 2 || are_mutual(snapshots, links);
    if (links.slots.size() == 2 && is_list) {
        links.next = find_next_slot(recordings, snapshots, links, format);
        links.previous = links.slots[0] + links.slots[1] - *links.next;
    }
    return links;
}

} // namespace mdriver
