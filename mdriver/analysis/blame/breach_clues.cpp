#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

class BreachReader {
public:
    BreachReader(const RequestView& view, const Breach& breach)
        : view_(view), breach_(breach), heap_(view.heap()), links_(view.format.links) {}

    Clues read() {
        switch (breach_.rule) {
        case Rule::wrote_outside:
        case Rule::wrote_payload:
            blame(first_store_to(breach_.word), 1, 0.4, "made that store");
            break;
        case Rule::handed_out_twice:
        case Rule::no_such_block:
            blame_choice(breach_.block, 1, "chose that block");
            blame(last_stretch(), breach_.rule == Rule::no_such_block ? 1.2 : 0.5, 0.4, "returned it");
            break;
        case Rule::odd_growth:
            for (const ActionIndex at : view_.actions(Action::Of::growth))
                blame(at, 2, 0.4, "asks mem_sbrk for that size", About::value);
            break;
        case Rule::bad_size:
            blame_writer(breach_.word, 1, "wrote that header");
            blame_writer(breach_.partner, view_.writer(breach_.word) == no_action ? 1 : 0.6,
                         "wrote the size that leads there");
            break;
        case Rule::footer_differs:
            blame_footer();
            break;
        case Rule::no_epilogue:
            if (!blame_writer(breach_.word, 1, "wrote that word"))
                blame_growth();
            break;
        case Rule::no_prologue:
            if (!blame_writer(breach_.word, 1.5, "wrote that word"))
                blame_writer(breach_.word - view_.format.width, 1.5, "wrote the word before it");
            blame_writer(breach_.partner, 1, "wrote the prologue's footer");
            break;
        case Rule::previous_bit:
            blame_writer(breach_.word, 1, "wrote the header that holds the bit");
            blame_writer(breach_.partner, 0.8,
                         "marked the block before it, and no store of the right bit follows");
            break;
        case Rule::dangling:
            return read_dangling();
        case Rule::unset_link:
        case Rule::links_differ:
        case Rule::unlisted:
            return read_links();
        case Rule::lost_cursor:
            blame_writer(
                heap_.header_of(breach_.block), 1,
                formatted("merged the block, and nothing then moves {}", view_.text().word(breach_.word)),
                0.6);
            break;
        case Rule::passed_over:
            blame_search();
            break;
        case Rule::unmerged:
            for (const Access& access : view_.accesses())
                if ((access.block == breach_.block || access.block == breach_.other) &&
                    access.block != view_.own_block && access.is_load())
                    blame(access.action, 0.9, 0.7, "looked at the free neighbour");
            blame_writer(breach_.word, 0.6, "marked one of them free");
            blame_writer(breach_.partner, 0.6, "marked one of them free");
            break;
        case Rule::too_small:
        case Rule::oversized:
            blame_size();
            break;
        case Rule::live_but_free:
        case Rule::leaked:
            blame_used_bit();
            break;
        default:
            blame(first_header_over(breach_.other), 1, 0.3, "wrote that size");
            blame_writer(heap_.header_of(breach_.other), 0.5, "wrote the header of the block in use");
        }
        blame_unfit_choice();
        return clues_;
    }

private:
    bool blame(ActionIndex action, double weight, double certainty, const std::string& why,
               About about = About::line) {
        if (action != no_action)
            clues_.push_back({action, weight, certainty, why, about});
        return action != no_action;
    }

    bool blame_writer(std::uint64_t word, double weight, const std::string& why, double certainty = 0.3,
                      About about = About::line) {
        return word != 0 && blame(view_.writer(word), weight, certainty, why, about);
    }

    [[nodiscard]] ActionIndex first_store_to(std::uint64_t word) const {
        for (const Access& access : view_.accesses())
            if (access.is_store() && access.address == word)
                return access.action;
        return view_.writer(word);
    }

    /// Suspects the first loads of the block's header, since the search for a free block made those.
    void blame_choice(std::uint64_t block, double weight, const std::string& why) {
        for (const Access& access : view_.accesses())
            if (access.is_load() && access.address == heap_.header_of(block) && weight > 0.4) {
                blame(access.action, weight, 0.4, why, About::branch);
                weight *= 0.6;
            }
    }

    /// The first store of a header whose block takes in `block`, or is `block` and marks it used.
    [[nodiscard]] ActionIndex first_header_over(std::uint64_t block) const {
        for (const ActionIndex at : view_.actions(Action::Of::store)) {
            const Action& store = view_.action(at);
            const std::uint64_t start = store.address + view_.format.size_before;
            const std::uint64_t span = view_.format.span_in(store.value);
            if ((view_.before.contains(start) || start == view_.end_before) && span <= heap_.end - start &&
                (start == block ? view_.format.used.says_used(store.value) : block - start < span))
                return at;
        }
        return view_.writer(heap_.header_of(heap_.block_around(block)));
    }

    /// Suspects the size if the block was cut to it, and the decision not to split if it was taken whole.
    void blame_size() {
        const std::uint64_t span = heap_.blocks.at(breach_.block).span;
        const auto was = view_.before.find(breach_.block);
        const bool was_cut = heap_.is_free_block(breach_.block + span) || was == view_.before.end();
        const ActionIndex header = view_.writer(breach_.word);
        blame(header, was_cut ? 0.6 : 1, 0.3, "wrote that block's header",
              was_cut ? About::line : About::branch);
        blame(header != no_action ? header : last_stretch(), was_cut ? 1.4 : 0.5, 0.8,
              "works out the block's size from the request", About::size_request);
        if (header == no_action)
            blame(last_stretch(), 1, 0.5, "returned the block as it was", About::branch);
    }

    void blame_footer() {
        const ActionIndex footer = view_.writer(breach_.word);
        const ActionIndex header = view_.writer(breach_.partner);
        const bool is_missing = footer == no_action || (header != no_action && footer < header &&
                                                        view_.call_of(footer) != view_.call_of(header));
        blame(footer, is_missing ? 0.4 : 0.9, 0.3, "wrote that footer");
        blame(header, is_missing ? 1 : 0.8, 0.3,
              is_missing ? "wrote the header, and no store of its footer goes with that"
                         : "wrote that header");
    }

    void blame_used_bit() {
        const ActionIndex header = view_.writer(breach_.word);
        const bool is_of_the_request = breach_.block == view_.own_block || heap_.live.contains(breach_.block);
        // A header that was written only while the heap grew does not count: the final one is still missing.
        const bool was_skipped = header == no_action ||
                                 (heap_.live.contains(breach_.block) && heap_.end != view_.end_before &&
                                  heap_.blocks.at(breach_.block).span > heap_.size_asked(breach_.block) + 64);
        blame(header, was_skipped ? 0.3 : 1, 0.5,
              breach_.rule == Rule::leaked ? "marked that block as used" : "marked that block as free");
        if (is_of_the_request && was_skipped) {
            blame_choice(breach_.block, 0.6, "read that block's header, and no store to it follows");
            blame(last_stretch(), 0.8, 0.6, "is on the way that leaves the block's header as it was",
                  About::branch);
            blame(last_stretch(), 0.9, 0.8, "is reached with the block's header as it was",
                  About::entry_point);
        }
    }

    [[nodiscard]] ActionIndex last_stretch() const { return view_.last(Action::Of::code); }

    void blame_growth() {
        blame(view_.last(Action::Of::growth), 0.6, 0.3, "grew the heap");
        if (breach_.block != 0 && heap_.blocks.contains(breach_.block))
            for (const ActionIndex at : view_.actions(Action::Of::store))
                if (view_.action(at).address == breach_.word - view_.format.width)
                    return void(blame(
                        at, 2, 0.8, "wrote the new block's last word, and no store of an epilogue follows"));
    }

    /// The search is what ran last before the heap grew, apart from the calls that led to the growth.
    void blame_search() {
        const ActionIndex growth = view_.actions(Action::Of::growth).at(0);
        std::set<std::uint32_t> on_the_way;
        for (std::uint32_t call = view_.call_of(growth); call != 0; call = view_.recording.sites[call].caller)
            on_the_way.insert(call);
        std::set<std::uint32_t> reading; // A function that only works out a size class reads nothing.
        for (const ActionIndex at : view_.actions(Action::Of::load))
            if (at < growth && !on_the_way.contains(view_.call_of(at)))
                reading.insert({view_.call_of(at), view_.recording.sites[view_.call_of(at)].caller});
        std::vector<ActionIndex> stretches = view_.actions(Action::Of::code);
        std::erase_if(stretches, [&](ActionIndex at) {
            return at > growth || view_.call_of(at) == view_.call_of(growth);
        });
        double weight = 1;
        for (auto at = stretches.rbegin(); at != stretches.rend() && weight > 0.3; ++at) {
            const bool is_in_search = !on_the_way.contains(view_.call_of(*at)) &&
                                      (reading.empty() || reading.contains(view_.call_of(*at)));
            blame(*at, is_in_search ? weight : 0.4, 0.8, "is in the search that passed it over",
                  About::branch);
            weight *= is_in_search ? 0.9 : 1;
        }
        for (const Access& access : view_.accesses())
            if (access.action < growth && access.to == Access::To::header &&
                !on_the_way.contains(access.call) && heap_.is_free_block(access.block))
                blame(access.action, 1, 0.8, "looks at the free blocks");
        blame(growth, 0.3, 0.3, "grew the heap", About::branch);
    }

    /// A block that was used, or smaller than the request, was never fit to be chosen.
    void blame_unfit_choice() {
        const Recording& recording = view_.recording;
        if (view_.request >= recording.log.size())
            return;
        const std::uint64_t given = recording.log[view_.request].address;
        const auto was = view_.before.find(given);
        if (was == view_.before.end() || given == view_.own_block || heap_.end != view_.end_before)
            return;
        for (const Access& access : view_.accesses())
            if (was->second.is_used && access.to == Access::To::payload && access.is_load() &&
                access.address == given && links_.slots.empty())
                return void(blame(access.action, 4, 1,
                                  "judges a used block by the first word of its payload. It passes the "
                                  "block's pointer where the header's address is meant"));
        if (was->second.is_used)
            blame_choice(given, 2, "chose a block that was marked used");
        else if (was->second.span < recording.request(view_.request).size + view_.format.header_size() &&
                 !(heap_.blocks.contains(given) && heap_.blocks.at(given).span < was->second.span))
            blame_choice(given, 3, formatted("chose a block of only {} bytes", was->second.span));
    }

    /// The stores of this request to a block's links, or of its address.
    bool blame_link_stores(std::uint64_t block, double weight, const std::string& why) {
        bool found = false;
        for (const ActionIndex at : view_.actions(Action::Of::store)) {
            const Action& store = view_.action(at);
            const bool is_its_link =
                ranges::any_of(links_.slots, [&](int slot) { return store.address == block + slot; });
            if ((is_its_link && view_.writer(store.address) == at) ||
                (!links_.is_relative && links_.target(store.value, 0) == block &&
                 is_list_word(store.address)))
                found = blame(at, weight, 0.6, why, About::branch);
        }
        return found;
    }

    [[nodiscard]] bool is_list_word(std::uint64_t word) const {
        return !heap_.is_bookkeeping(word) || view_.watch().lists().heads().contains(word) ||
               view_.watch().lists().heads().empty();
    }

    /// Taking a block out of its list reads the block's links and stores elsewhere. A search stores nothing,
    /// and an insertion stores the address or changes the links of its neighbour.
    bool blame_unlinking(std::uint64_t block, const std::string& why) {
        std::map<std::uint32_t, std::vector<ActionIndex>> loads_by_call;
        for (const Access& access : view_.accesses())
            if (access.to == Access::To::link && access.block == block && access.is_load())
                loads_by_call[access.call].push_back(access.action);
        bool found = false;
        for (const auto& [call, loads] : loads_by_call) {
            std::vector<ActionIndex> stores = view_.actions(Action::Of::store);
            std::erase_if(stores, [&, call = call, first = loads[0]](ActionIndex at) {
                return view_.call_of(at) != call || at < first;
            });
            const bool inserts = ranges::any_of(
                stores, [&](ActionIndex at) { return links_.target(view_.action(at).value, 0) == block; });
            const bool reads_all = ranges::any_of(loads, [&, first = loads[0]](ActionIndex at) {
                return view_.action(at).site != view_.action(first).site;
            });
            if (inserts || (!reads_all && (stores.empty() || links_.slots.size() > 1)))
                continue;
            for (const ActionIndex at : stores)
                blame(at, 0.9, 0.5, why, About::branch);
            found = blame(loads.back(), 0.9, 0.5, why, About::branch);
        }
        return found;
    }

    Clues read_dangling() {
        const std::uint64_t target = breach_.other;
        const bool was_free = view_.before.contains(target) && !view_.before.at(target).is_used;
        const bool was_unlinked = blame_unlinking(target, "was taking that block out of its list");
        const bool was_written = blame_writer(breach_.word, was_free ? 0.5 : 1, "wrote that link");
        blame(first_header_over(target), was_unlinked || (was_written && !was_free) ? 0.6 : 1.1, 0.5,
              formatted("{} that block while the list still leads to it",
                        heap_.block_around(target) == target ? "marked as used" : "merged"));
        return clues_;
    }

    Clues read_links() {
        const std::uint64_t block = breach_.rule == Rule::links_differ ? breach_.other : breach_.block;
        blame_writer(breach_.word, 1, "wrote that link", 0.6);
        blame_writer(breach_.partner, 0.9,
                     "wrote one of the two links, and no right store of the other follows", 0.6,
                     About::branch);
        const bool was_linked = blame_link_stores(block, 0.7, "was putting that block into a list");
        const bool is_new = !view_.before.contains(block) || view_.before.at(block).is_used ||
                            view_.writer(heap_.header_of(block)) != no_action;
        for (const Access& access : view_.accesses())
            if (access.is_store() && access.writer != no_action && !links_.is_relative &&
                is_list_word(access.address) &&
                links_.target(view_.action(access.writer).value, 0) == block &&
                view_.writer(access.address) == access.action)
                blame(access.action, is_new ? 0.4 : 0.9, 0.5, "overwrote the link that led to that block",
                      About::branch);
        if (breach_.rule != Rule::links_differ || !was_linked)
            blame_writer(heap_.header_of(block), was_linked ? 0.4 : 1,
                         "made that free block, and nothing then lists it", 0.4);
        return clues_;
    }

    const RequestView& view_;
    const Breach& breach_;
    const HeapState& heap_;
    const LinkFormat& links_;
    Clues clues_;
};

} // namespace

Clues breach_clues(const RequestView& view, const Breach& breach) {
    return BreachReader(view, breach).read();
}

} // namespace mdriver
