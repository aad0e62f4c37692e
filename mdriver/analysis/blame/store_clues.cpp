#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

/// Judges each store of a request by what it would mean where it landed.
class StoreReader {
public:
    explicit StoreReader(const RequestView& view)
        : view_(view), heap_(view.heap()), format_(view.format), stores_(view.actions(Action::Of::store)) {
        // A loop that does not end may have made millions.
        stores_.resize(std::min<std::size_t>(stores_.size(), 500));
        for (const auto& [block, state] : view.before)
            starts_.insert(starts_.end(), block);
        starts_.insert({format_.first_block, view.end_before, heap_.end});
        for (const ActionIndex at : view.actions(Action::Of::growth))
            starts_.insert(view.action(at).address + view.action(at).value);
        old_starts_ = starts_;
        for (const ActionIndex at : stores_)
            stored_.emplace(view.action(at).address, view.action(at).value);
        // A split may write the remainder's tags first.
        for (int round = 0; round < 2; ++round)
            for (const auto& [word, value] : stored_)
                if (starts_.contains(word + format_.size_before) && is_size(value))
                    starts_.insert(word + format_.size_before + format_.span_in(value));
    }

    [[nodiscard]] std::vector<Clues> read() const {
        std::vector<Clues> oddities;
        for (const ActionIndex at : stores_)
            if (const std::string why = oddity(at); !why.empty())
                oddities.push_back(
                    {{at, 1, 0.5, why,
                      format_.span_in(view_.action(at).value) == 0 ? About::branch : About::line}});
            else if (const ActionIndex merge = merge_that_ended(at); merge != no_action)
                oddities.push_back({{merge, 1.3, 0.8,
                                     "merges a block into the one before it, and the pointer to the vanished "
                                     "block is then still used"}});
            else if (const ActionIndex first = overwritten_by(at); first != no_action)
                oddities.push_back(
                    {{at, 1, 0.6, "overwrites what this function has just stored there"},
                     {first, 0.95, 0.6, "makes a store that this function overwrites at once"}});
        if (const ActionIndex header = header_of_sliver(); header != no_action)
            oddities.push_back(
                {{header, 2.5, 0.8,
                  formatted("splits off a free block of {} bytes, which has no room for its links",
                            format_.span_in(view_.action(header).value)),
                  About::branch}});
        if (const ActionIndex header = header_of_odd_size(); header != no_action)
            oddities.push_back({{header, 2.5, 1,
                                 formatted("works out a size for the request that is no multiple of {}",
                                           view_.recording.alignment),
                                 About::size_request}});
        // A split looks odd if the remainder's header went astray, and that stray store is the better clue.
        if (oddities.size() > 1 && splits_block(oddities[0][0].action))
            oddities.erase(oddities.begin());
        return oddities;
    }

private:
    [[nodiscard]] bool is_size(std::uint64_t value) const { return format_.span_in(value) <= heap_.size(); }

    /// Whether the word holds such a tag now, or did during the request.
    [[nodiscard]] bool has_held(std::uint64_t word, std::uint64_t tag) const {
        const auto [first, end] = stored_.equal_range(word);
        return std::any_of(first, end,
                           [&](const auto& store) { return format_.tags_agree(store.second, tag); }) ||
               format_.tags_agree(heap_.tag_at(word).value_or(0), tag);
    }

    /// The store, a few before this one in the same call, that went to the same word of the heap.
    [[nodiscard]] ActionIndex overwritten_by(ActionIndex at) const {
        const Action& store = view_.action(at);
        if (format_.code.shift != 3)
            return no_action; // Its tags are bit-fields, which are set one at a time.
        int stores = 0;
        for (ActionIndex earlier = at; earlier-- > view_.watch().position().begin() && stores < 2 &&
                                       store.address >= view_.recording.heap_base;) {
            const Action& action = view_.action(earlier);
            if (action.address == store.address && action.of == Action::Of::store)
                return view_.call_of(earlier) == view_.call_of(at) && action.site != store.site ? earlier
                                                                                                : no_action;
            if (action.address == store.address && action.of == Action::Of::load &&
                view_.call_of(earlier) != view_.call_of(at))
                break;
            stores += action.of == Action::Of::store ? 1 : 0;
        }
        return no_action;
    }

    /// If `at` gives a size or a link to a block that another call had merged away, the store that merged it.
    [[nodiscard]] ActionIndex merge_that_ended(ActionIndex at) const {
        const Action& store = view_.action(at);
        std::vector<std::uint64_t> blocks{store.address + format_.size_before};
        for (const int slot : format_.links.slots)
            blocks.push_back(store.address - slot);
        for (const std::uint64_t block : blocks) {
            const auto start = old_starts_.find(block);
            if (start == old_starts_.end() || start == old_starts_.begin() ||
                (block != view_.own_block && block != view_.end_before) || block == heap_.end)
                continue;
            const std::uint64_t lower = *std::prev(start);
            const ActionIndex merge = view_.writer(heap_.header_of(lower));
            if (merge < at && view_.call_of(merge) != view_.call_of(at) &&
                !format_.used.says_used(view_.action(merge).value) &&
                lower + format_.span_in(view_.action(merge).value) > block &&
                !sets_link_between(lower, merge, at))
                return merge;
        }
        return no_action;
    }

    /// Whether a link of `block` is set between two actions, as when a merged block is put into a list.
    [[nodiscard]] bool sets_link_between(std::uint64_t block, ActionIndex from, ActionIndex to) const {
        return ranges::any_of(stores_, [&](ActionIndex at) {
            return at > from && at < to && view_.action(at).address - block < 16;
        });
    }

    /// The header of a new free block that is too small for a link that it is then given.
    [[nodiscard]] ActionIndex header_of_sliver() const {
        if (format_.links.slots.empty() || format_.used.mask == 0)
            return no_action;
        for (const ActionIndex at : stores_) {
            const Action& header = view_.action(at);
            const std::uint64_t block = header.address + format_.size_before;
            const std::uint64_t span = format_.span_in(header.value);
            if (!starts_.contains(block) || old_starts_.contains(block) || span == 0 ||
                format_.used.says_used(header.value) || !old_starts_.contains(block + span))
                continue;
            const std::uint64_t room_end =
                block + span -
                (format_.has_footer(false, span) ? format_.footer_before : format_.header_size());
            for (const int slot : format_.links.slots)
                if (block + slot >= room_end && ranges::any_of(stores_, [&](ActionIndex later) {
                        return later > at && view_.action(later).address == block + slot &&
                               !format_.tags_agree(view_.action(later).value, header.value) &&
                               is_link(view_.action(later));
                    }))
                    return at;
        }
        return no_action;
    }

    /// A used block's header that is about as large as the request, but would misalign the next block.
    [[nodiscard]] ActionIndex header_of_odd_size() const {
        if (view_.request == no_request || format_.code.shift != 3 || format_.previous_used.mask != 0 ||
            (heap_.end - view_.end_before) % view_.recording.alignment != 0)
            return no_action;
        const std::uint64_t asked = view_.recording.request(view_.request).size;
        for (const ActionIndex at : stores_)
            if (const Action& store = view_.action(at);
                splits_block(at) && (store.value & 6) != 0 && store.value < asked + 64 && !has_spare_bits())
                return at;
        return no_action;
    }

    /// Whether earlier headers have used the bits between the used bit and the size.
    [[nodiscard]] bool has_spare_bits() const {
        return ranges::any_of(view_.before, [&](const auto& block) {
            const std::uint64_t header = heap_.header_of(block.first);
            return view_.writer(header) == no_action && (heap_.tag_at(header).value_or(0) & 6) != 0;
        });
    }

    [[nodiscard]] bool splits_block(ActionIndex at) const {
        const Action& store = view_.action(at);
        return starts_.contains(store.address + format_.size_before) && format_.used.says_used(store.value) &&
               format_.span_in(store.value) != 0 && is_size(store.value);
    }

    /// Whether the word is written before the header that `at` stored is given another size.
    [[nodiscard]] bool is_written_while(std::uint64_t word, ActionIndex at) const {
        const Action& header = view_.action(at);
        for (const ActionIndex other : stores_) {
            const Action& store = view_.action(other);
            if (store.address == word)
                return true;
            if (other > at && store.address == header.address &&
                format_.span_in(store.value) != format_.span_in(header.value))
                return false;
        }
        return false;
    }

    [[nodiscard]] bool is_link(const Action& store) const {
        constexpr int reach = 32;
        if (!format_.links.slots.empty() && !format_.links.are_pointers() && store.value != 0 &&
            !starts_.contains(format_.links.target(store.value, 0)) && !format_.links.is_relative)
            return false;
        if (store.value != 0 && format_.links.are_pointers() && store.value < view_.recording.heap_base &&
            is_size(store.value))
            return false;
        if (format_.links.slots.size() >= 2)
            return ranges::any_of(format_.links.slots,
                                  [&](int slot) { return starts_.contains(store.address - slot); });
        const auto start = starts_.upper_bound(store.address);
        return start != starts_.begin() && store.address - *std::prev(start) < reach;
    }

    [[nodiscard]] std::string header_oddity(ActionIndex at) const {
        const Action& store = view_.action(at);
        const std::uint64_t block = store.address + format_.size_before;
        const std::uint64_t span = format_.span_in(store.value);
        const bool is_used = format_.used.says_used(store.value);
        if (block == heap_.end ||
            (span == 0 && is_used && old_starts_.contains(block) && !view_.before.contains(block)))
            return span == 0 && is_used ? ""
                                        : formatted("writes {:#x} where the epilogue belongs", store.value);
        if (span == 0 || !is_size(store.value))
            return formatted("writes {:#x}, which is no size, into the header of {}", store.value,
                             view_.text().block(block));
        if (!old_starts_.contains(block + span) && !is_written_while(block + span - format_.size_before, at))
            return formatted("gives {} the size {}, which leads to no header", view_.text().block(block),
                             span);
        const auto [first, end] = stored_.equal_range(store.address);
        const bool repeats =
            std::count_if(first, end, [&](const auto& other) { return other.second == store.value; }) > 1;
        if (!repeats || !format_.has_footer(is_used, span) ||
            has_held(heap_.footer_of(block, span), store.value) ||
            !view_.recording.completes(view_.request) || view_.writer(store.address) != at)
            return "";
        return formatted("writes the header of {} a second time, and nothing writes its footer",
                         view_.text().block(block));
    }

    [[nodiscard]] bool is_bad_prologue(const Action& store) const {
        return view_.request == no_request && store.address + format_.footer_before == format_.first_block &&
               format_.used_footers && is_size(store.value) &&
               (!format_.used.says_used(store.value) || format_.span_in(store.value) == 0);
    }

    [[nodiscard]] std::string oddity(ActionIndex at) const {
        const Action& store = view_.action(at);
        // Only the last store of a bit-field shows the whole tag.
        if (format_.code.shift != 3 && ranges::any_of(stores_, [&](ActionIndex later) {
                return later > at && later < at + 12 && view_.action(later).address == store.address;
            }))
            return "";
        if (is_bad_prologue(store))
            return formatted("writes {:#x} into the prologue, which must be a used block", store.value);
        if (heap_.is_bookkeeping(store.address) || store.address > heap_.end + 64 * MiB || store.width < 4 ||
            (format_.used_before != format_.size_before && store.value <= 1))
            return "";
        if (starts_.contains(store.address + format_.size_before))
            return header_oddity(at);
        const std::uint64_t end = store.address + format_.footer_before;
        const std::uint64_t span = format_.span_in(store.value);
        if (starts_.contains(end) && span != 0 && is_size(store.value) &&
            has_held(heap_.header_of(end - span), store.value))
            return "";
        const bool names_a_header = starts_.contains(store.value + format_.header_size());
        if (is_link(store) || (!format_.free_footers && names_a_header))
            return "";
        if (starts_.contains(end))
            return formatted("writes a footer of size {} at {}, which is the end of another block than the "
                             "one of that size",
                             span, view_.text().word(store.address));
        return formatted("writes to {}, where no tag or link belongs", view_.text().word(store.address));
    }

    const RequestView& view_;
    const HeapState& heap_;
    const BlockFormat& format_;
    std::vector<ActionIndex> stores_;
    std::set<std::uint64_t> old_starts_; ///< Of blocks before the request, and of what it added to the heap.
    std::set<std::uint64_t> starts_;     ///< Those, and the ones that its headers lead to.
    std::multimap<std::uint64_t, std::uint64_t> stored_;
};

/// The store that resized a free block, if both its links are then set although they were never read.
ActionIndex merge_before_relisting(const RequestView& view, std::uint64_t block) {
    const LinkFormat& links = view.format.links;
    if (!links.next || !links.previous || !view.heap().blocks.contains(block) ||
        view.heap().blocks.at(block).span == view.before.at(block).span)
        return no_action;
    ActionIndex merge = no_action;
    std::set<std::uint64_t> set;
    for (const Access& access : view.accesses()) {
        if (access.is_load() && access.address == block + *links.previous && set.empty())
            return no_action;
        if (access.is_store() && access.address == view.heap().header_of(block) && merge == no_action)
            merge = access.action;
        if (access.is_store() && merge != no_action &&
            (access.address == block + *links.next || access.address == block + *links.previous))
            set.insert(access.address);
    }
    return set.size() == 2 ? merge : no_action;
}

} // namespace

std::vector<Clues> odd_store_clues(const RequestView& view) {
    std::vector<Clues> oddities = StoreReader(view).read();
    for (const auto& [block, was] : view.before)
        if (const ActionIndex merge = was.is_used ? no_action : merge_before_relisting(view, block);
            merge != no_action)
            oddities.push_back(
                {{merge, 1.3, 0.6,
                  formatted(
                      "makes {} larger, which is then put into a list without having left the one it was in",
                      view.text().block(block))}});
    const std::uint64_t asked = view.request != no_request ? view.recording.request(view.request).size : 0;
    const std::uint64_t last_free =
        view.before.empty() || view.before.rbegin()->second.is_used ? 0 : view.before.rbegin()->second.span;
    const std::uint64_t own = view.before.contains(view.own_block) ? view.before.at(view.own_block).span : 0;
    const bool is_too_little = view.heap().end - view.end_before + last_free + own < asked;
    for (const ActionIndex at : view.actions(Action::Of::growth))
        if (const Action& growth = view.action(at);
            is_too_little && growth.address >= view.format.first_block)
            oddities.push_back(
                {{at, 1.5, 0.4, formatted("grows the heap by only {} bytes", growth.value), About::value}});
    return oddities;
}

} // namespace mdriver
