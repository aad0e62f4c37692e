#include "mdriver/analysis/layout/heap_text.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {

std::int64_t HeapText::offset_of(std::uint64_t payload) const {
    return static_cast<std::int64_t>(payload - heap_.format.header_size() - heap_.recording.heap_base);
}

std::string HeapText::block(std::uint64_t payload) const {
    return formatted("the block at {}", offset_of(payload));
}

std::string HeapText::live_block(std::uint64_t payload) const {
    if (!heap_.live.contains(payload))
        return block(payload);
    return formatted("block {} (at {})", heap_.recording.request(heap_.live.at(payload)).id,
                     offset_of(payload));
}

std::string HeapText::word(std::uint64_t address) const {
    const std::uint64_t base = heap_.recording.heap_base;
    const std::uint64_t pointer_size = build_.program ? build_.program->bits / 8 : 8;
    for (const Global& global : build_.globals) {
        const std::uint64_t offset = address - global.address;
        if (global.address == 0 || offset >= global.size)
            continue;
        if (global.size > pointer_size)
            return formatted("`{} + {} bytes`", printable(global.name), offset);
        if (!global.name.empty())
            return formatted("`{}`", printable(global.name));
    }
    if (address < base && heap_.is_near_heap(address))
        return formatted("{} before the heap's start", count_of(base - address, "byte"));
    if (address - base > heap_.end - base + 64 * MiB)
        return formatted("the address {:#x}", address);
    if (address >= heap_.end)
        return address == heap_.end ? "the first byte past the break"
                                    : formatted("{} past the break", count_of(address - heap_.end, "byte"));
    return formatted("offset {} of the heap", address - base);
}

std::string HeapText::tag(std::uint64_t address) const {
    const auto value = heap_.tag_at(address);
    if (!value)
        return "was never written";
    if (heap_.format.span_in(*value) > heap_.size())
        return formatted("holds {:#x}", *value);
    const char* use = heap_.format.used.says_used(*value) ? "used " : "free ";
    return formatted("says {}{}", heap_.format.used_before == heap_.format.size_before ? use : "",
                     heap_.format.span_in(*value));
}

std::string HeapText::fate_of(std::uint64_t payload) const {
    const std::uint64_t around = heap_.block_around(payload);
    if (around == payload)
        return block(payload) + ", which is marked used";
    return formatted("offset {}, where no block starts{}", offset_of(payload),
                     around != 0 ? ": it is inside " + block(around) : "");
}

std::string HeapText::tell(const Breach& breach) const {
    const std::string subject = block(breach.block);
    const std::uint64_t span = heap_.blocks.contains(breach.block) ? heap_.blocks.at(breach.block).span : 0;
    const std::uint64_t asked = heap_.live.contains(breach.block) ? heap_.size_asked(breach.block) : 0;
    switch (breach.rule) {
    case Rule::wrote_outside:
        return "wrote outside the heap, at " + word(breach.word);
    case Rule::wrote_payload:
        return formatted("wrote into the payload of {}, which is in use", live_block(breach.block));
    case Rule::handed_out_twice:
        return formatted("handed out {}, which is still in use", live_block(breach.block));
    case Rule::odd_growth:
        return formatted("grew the heap by {} bytes, which is no multiple of {}", breach.other,
                         heap_.recording.alignment);
    case Rule::bad_size:
        return formatted(
            "left blocks that do not fill the heap exactly: the header at {}{} {}, and the heap ends at {}",
            offset_of(breach.block),
            breach.other != 0 ? formatted(", which the size of {} leads to,", block(breach.other)) : "",
            tag(breach.word), heap_.size());
    case Rule::swallowed:
        return formatted("gave {} a size that takes in {}, which is in use", subject,
                         live_block(breach.other));
    case Rule::no_such_block:
        return formatted("returned {}, which is not where a block's payload starts", word(breach.block));
    case Rule::too_small:
        return formatted("left {} too small: it has {} bytes for a payload of {} and its {}",
                         live_block(breach.block), span, asked,
                         heap_.format.used_footers ? "header and footer" : "header");
    case Rule::live_but_free:
        return formatted("left {} marked free while it is in use", live_block(breach.block));
    case Rule::footer_differs:
        return formatted("left a footer that differs from its header: the header of {} {}, and its footer {}",
                         subject, tag(breach.partner), tag(breach.word));
    case Rule::no_epilogue:
        return "left no epilogue at the heap's end: that word " + tag(breach.word);
    case Rule::no_prologue:
        return formatted("left no sound prologue before the first block: its {} {}",
                         breach.partner != 0 ? "header" : "footer", tag(breach.word));
    case Rule::previous_bit:
        return formatted("left the previous-used bit wrong in the header at {}: {} is {}",
                         offset_of(breach.block), block(breach.other),
                         heap_.is_free_block(breach.other) ? "free" : "used");
    case Rule::leaked:
        return formatted("left {} marked used although nobody holds it, so its {} bytes are never used again",
                         subject, span);
    case Rule::unmerged:
        return formatted("left two free blocks side by side and not merged, at {} and {}",
                         offset_of(breach.block), offset_of(breach.other));
    case Rule::passed_over:
        return formatted("grew the heap although {} was free and large enough", subject);
    case Rule::oversized:
        return formatted("used a block of {} bytes for a payload of only {}", span, asked);
    case Rule::dangling:
        return formatted("left the free list leading to something that is no free block: {} leads to {}",
                         breach.block != 0 ? "a link of " + subject : "its head, " + word(breach.word) + ",",
                         fate_of(breach.other));
    case Rule::unset_link:
        return formatted("did not set a link of {}, which is free: the one at byte {} of its payload",
                         subject, static_cast<std::int64_t>(breach.word - breach.block));
    case Rule::links_differ:
        return formatted("left links that do not agree: {} leads to {}, which does not lead back", subject,
                         block(breach.other));
    case Rule::unlisted:
        return formatted("left {} free, but in no free list", subject);
    default: // Rule::lost_cursor
        return formatted("merged a block and left {} pointing to {}", word(breach.word),
                         fate_of(breach.other));
    }
}

std::string HeapText::row(const Blocks& blocks, std::uint64_t from, std::uint64_t to) const {
    constexpr std::size_t longest = 5;
    auto at = blocks.upper_bound(from);
    for (int back = 0; back < 2 && at != blocks.begin(); ++back)
        --at;
    Strings cells;
    for (bool is_past = false; at != blocks.end() && !is_past && cells.size() < longest; ++at) {
        cells.push_back(formatted("{} [{} {}]", offset_of(at->first), at->second.is_used ? "used" : "free",
                                  at->second.span));
        is_past = at->first > to;
    }
    return join(cells, " ");
}

Strings HeapText::draw(const Breach& breach, const Blocks& before) const {
    const bool is_about_other = breach.rule == Rule::dangling || breach.rule == Rule::lost_cursor;
    const std::uint64_t centre = is_about_other      ? breach.other
                                 : breach.block != 0 ? breach.block
                                                     : breach.word;
    const std::uint64_t around = heap_.block_around(centre);
    const std::uint64_t from = around != 0 ? around : centre;
    Strings lines;
    if (const std::string was = row(before, from, centre); !was.empty())
        lines.push_back("before: " + was);
    Blocks after(heap_.blocks.begin(),
                 breach.rule == Rule::bad_size ? heap_.blocks.lower_bound(breach.block) : heap_.blocks.end());
    const std::string is(
        trim(row(after, from, centre) +
             (breach.rule == Rule::bad_size ? formatted(" {} [?]", offset_of(breach.block)) : "")));
    if (heap_.recording.completes(breach.request) && !is.empty())
        lines.push_back("after:  " + is);
    return lines;
}

std::string HeapText::lists() const {
    const LinkFormat& links = heap_.format.links;
    const ListRules& rules = watch_.lists();
    std::string text;
    std::set<std::uint64_t> shown;
    for (const std::uint64_t head : rules.heads()) {
        Strings members;
        // A tree has several ways on, and is shown from the top down.
        for (std::vector<std::uint64_t> waiting{rules.anchor_target(head)}; !waiting.empty();) {
            const std::uint64_t at = waiting.back();
            waiting.pop_back();
            if (at < heap_.format.first_block || at >= heap_.end || !shown.insert(at).second)
                continue;
            members.push_back(std::to_string(offset_of(at)) +
                              (heap_.is_free_block(at) ? "" : " (no free block)"));
            for (const int slot : links.slots)
                if (rules.has_links(at) && slot != links.previous)
                    waiting.push_back(rules.link_target(at, slot));
        }
        if (!members.empty())
            text += formatted("Free list from {}: {}\n", word(head), join(members, ", "));
    }
    return text;
}

std::string HeapText::table() const {
    const auto line = [](std::int64_t offset, std::uint64_t size, const char* use) {
        return size == 0 ? "" : formatted("{:10} {:10}  {}\n", offset, size, use);
    };
    const std::uint64_t size = heap_.size();
    auto reached = std::clamp<std::uint64_t>(offset_of(heap_.format.first_block), 0, size);
    std::string text = formatted("{:>10} {:>10}\n", "offset", "size") + line(0, reached, "bookkeeping");
    for (const auto& [payload, each] : heap_.blocks) {
        if (offset_of(payload) != static_cast<std::int64_t>(reached))
            break;
        text += line(offset_of(payload), each.span,
                     each.is_bookkeeping ? "bookkeeping"
                     : each.is_used      ? "used"
                                         : "free");
        reached += each.span;
    }
    return text +
           line(static_cast<std::int64_t>(reached), size - std::min(reached, size),
                watch_.is_lost() ? "unknown" : "bookkeeping") +
           lists();
}

} // namespace mdriver
