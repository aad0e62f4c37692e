#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

class BreachReader {
public:
    BreachReader(const Scene& scene, const Breach& breach)
        : scene_(scene), breach_(breach), heap_(scene.heap()), links_(scene.format.links) {}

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
            for (const ShotIndex at : scene_.shots(Shot::Of::growth))
                blame(at, 2, 0.4, "asks mem_sbrk for that size", About::value);
            break;
        case Rule::bad_size:
            blame_writer(breach_.word, 1, "wrote that header");
            blame_writer(breach_.partner, scene_.writer(breach_.word) == no_shot ? 1 : 0.6,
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
                blame_writer(breach_.word - scene_.format.width, 1.5, "wrote the word before it");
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
                formatted("merged the block, and nothing then moves {}", scene_.text().word(breach_.word)),
                0.6);
            break;
        case Rule::passed_over:
            blame_search();
            break;
        case Rule::unmerged:
            for (const Access& access : scene_.accesses())
                if ((access.block == breach_.block || access.block == breach_.other) &&
                    access.block != scene_.own_block && scene_.shot(access.shot).of == Shot::Of::load)
                    blame(access.shot, 0.9, 0.7, "looked at the free neighbour");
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
    bool blame(ShotIndex shot, double weight, double certainty, const std::string& why,
               About about = About::line) {
        if (shot != no_shot)
            clues_.push_back({shot, weight, certainty, why, about});
        return shot != no_shot;
    }

    bool blame_writer(std::uint64_t word, double weight, const std::string& why, double certainty = 0.3,
                      About about = About::line) {
        return word != 0 && blame(scene_.writer(word), weight, certainty, why, about);
    }

    [[nodiscard]] ShotIndex first_store_to(std::uint64_t word) const {
        for (const Access& access : scene_.accesses())
            if (scene_.shot(access.shot).of == Shot::Of::store && scene_.shot(access.shot).address == word)
                return access.shot;
        return scene_.writer(word);
    }

    /// The first load of a block's header is the search's.
    void blame_choice(std::uint64_t block, double weight, const std::string& why) {
        for (const Access& access : scene_.accesses())
            if (scene_.shot(access.shot).of == Shot::Of::load &&
                scene_.shot(access.shot).address == heap_.header_of(block) && weight > 0.4) {
                blame(access.shot, weight, 0.4, why, About::branch);
                weight *= 0.6;
            }
    }

    /// The first store of a header whose block takes in `block`, or is `block` and marks it used.
    [[nodiscard]] ShotIndex first_header_over(std::uint64_t block) const {
        for (const ShotIndex at : scene_.shots(Shot::Of::store)) {
            const Shot& store = scene_.shot(at);
            const std::uint64_t start = store.address + scene_.format.size_before;
            const std::uint64_t span = scene_.format.span_in(store.value);
            if ((scene_.before.contains(start) || start == scene_.end_before) && span <= heap_.end - start &&
                (start == block ? scene_.format.used.says_used(store.value) : block - start < span))
                return at;
        }
        return scene_.writer(heap_.header_of(heap_.block_around(block)));
    }

    /// If the block was cut to size, the size is at fault. If it was taken whole, the decision not to split
    /// is.
    void blame_size() {
        const std::uint64_t span = heap_.blocks.at(breach_.block).span;
        const auto was = scene_.before.find(breach_.block);
        const bool was_cut = heap_.is_free_block(breach_.block + span) || was == scene_.before.end();
        const ShotIndex header = scene_.writer(breach_.word);
        blame(header, was_cut ? 0.6 : 1, 0.3, "wrote that block's header",
              was_cut ? About::line : About::branch);
        blame(header != no_shot ? header : last_stretch(), was_cut ? 1.4 : 0.5, 0.8,
              "works out the block's size from the request", About::size_request);
        if (header == no_shot)
            blame(last_stretch(), 1, 0.5, "returned the block as it was", About::branch);
    }

    void blame_footer() {
        const ShotIndex footer = scene_.writer(breach_.word);
        const ShotIndex header = scene_.writer(breach_.partner);
        const bool is_missing = footer == no_shot || (header != no_shot && footer < header &&
                                                      scene_.call_of(footer) != scene_.call_of(header));
        blame(footer, is_missing ? 0.4 : 0.9, 0.3, "wrote that footer");
        blame(header, is_missing ? 1 : 0.8, 0.3,
              is_missing ? "wrote the header, and no store of its footer goes with that"
                         : "wrote that header");
    }

    void blame_used_bit() {
        const ShotIndex header = scene_.writer(breach_.word);
        const bool is_of_the_request =
            breach_.block == scene_.own_block || heap_.live.contains(breach_.block);
        // A header that the request only made on its way is not the one that is missing.
        const bool was_skipped =
            header == no_shot || (heap_.live.contains(breach_.block) && heap_.end != scene_.end_before &&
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

    [[nodiscard]] ShotIndex last_stretch() const {
        const auto stretches = scene_.shots(Shot::Of::code);
        return stretches.empty() ? no_shot : stretches.back();
    }

    void blame_growth() {
        if (const auto growths = scene_.shots(Shot::Of::growth); !growths.empty())
            blame(growths.back(), 0.6, 0.3, "grew the heap");
        if (breach_.block != 0 && heap_.blocks.contains(breach_.block))
            for (const ShotIndex at : scene_.shots(Shot::Of::store))
                if (scene_.shot(at).address == breach_.word - scene_.format.width)
                    return void(blame(
                        at, 2, 0.8, "wrote the new block's last word, and no store of an epilogue follows"));
    }

    /// The search is what ran last before the heap grew, apart from the calls that led to the growth.
    void blame_search() {
        const ShotIndex growth = scene_.shots(Shot::Of::growth).at(0);
        std::set<std::uint32_t> on_the_way;
        for (std::uint32_t call = scene_.call_of(growth); call != 0; call = scene_.film.sites[call].caller)
            on_the_way.insert(call);
        std::set<std::uint32_t> reading; // A function that only works out a size class reads nothing.
        for (const ShotIndex at : scene_.shots(Shot::Of::load))
            if (at < growth && !on_the_way.contains(scene_.call_of(at)))
                reading.insert({scene_.call_of(at), scene_.film.sites[scene_.call_of(at)].caller});
        std::vector<ShotIndex> stretches = scene_.shots(Shot::Of::code);
        std::erase_if(stretches, [&](ShotIndex at) {
            return at > growth || scene_.call_of(at) == scene_.call_of(growth);
        });
        double weight = 1;
        for (auto at = stretches.rbegin(); at != stretches.rend() && weight > 0.3; ++at) {
            const bool is_in_search = !on_the_way.contains(scene_.call_of(*at)) &&
                                      (reading.empty() || reading.contains(scene_.call_of(*at)));
            blame(*at, is_in_search ? weight : 0.4, 0.8, "is in the search that passed it over",
                  About::branch);
            weight *= is_in_search ? 0.9 : 1;
        }
        for (const Access& access : scene_.accesses())
            if (access.shot < growth && access.to == Access::To::header &&
                !on_the_way.contains(scene_.call_of(access.shot)) && heap_.is_free_block(access.block))
                blame(access.shot, 1, 0.8, "looks at the free blocks", About::line);
        blame(growth, 0.3, 0.3, "grew the heap", About::branch);
    }

    /// A block that was used, or smaller than the request, was never fit to be chosen.
    void blame_unfit_choice() {
        const Film& film = scene_.film;
        if (scene_.request >= film.log.size())
            return;
        const std::uint64_t given = film.log[scene_.request].address;
        const auto was = scene_.before.find(given);
        if (was == scene_.before.end() || given == scene_.own_block || heap_.end != scene_.end_before)
            return;
        for (const Access& access : scene_.accesses())
            if (was->second.is_used && access.to == Access::To::payload &&
                scene_.shot(access.shot).of == Shot::Of::load && scene_.shot(access.shot).address == given &&
                links_.slots.empty())
                return void(blame(access.shot, 4, 1,
                                  "judges a used block by the first word of its payload. It passes the "
                                  "block's pointer where the header's address is meant"));
        if (was->second.is_used)
            blame_choice(given, 2, "chose a block that was marked used");
        else if (was->second.span < film.trace->requests[scene_.request].size + scene_.format.header_size() &&
                 !(heap_.blocks.contains(given) && heap_.blocks.at(given).span < was->second.span))
            blame_choice(given, 3, formatted("chose a block of only {} bytes", was->second.span));
    }

    /// The stores of this request to a block's links, or of its address.
    bool blame_link_stores(std::uint64_t block, double weight, const std::string& why) {
        bool found = false;
        for (const ShotIndex at : scene_.shots(Shot::Of::store)) {
            const Shot& store = scene_.shot(at);
            const bool is_its_link = std::any_of(links_.slots.begin(), links_.slots.end(),
                                                 [&](int slot) { return store.address == block + slot; });
            if ((is_its_link && scene_.writer(store.address) == at) ||
                (!links_.is_relative && links_.target(store.value, 0) == block &&
                 is_list_word(store.address)))
                found = blame(at, weight, 0.6, why, About::branch);
        }
        return found;
    }

    [[nodiscard]] bool is_list_word(std::uint64_t word) const {
        return !heap_.is_bookkeeping(word) || scene_.watch().lists().heads().contains(word) ||
               scene_.watch().lists().heads().empty();
    }

    /// Taking a block out of its list reads the block's links and stores elsewhere. A search stores nothing,
    /// and an insertion stores the address or changes the links of its neighbour.
    bool blame_unlinking(std::uint64_t block, const std::string& why) {
        std::map<std::uint32_t, std::vector<ShotIndex>> loads_by_call;
        for (const Access& access : scene_.accesses())
            if (access.to == Access::To::link && access.block == block &&
                scene_.shot(access.shot).of == Shot::Of::load)
                loads_by_call[scene_.call_of(access.shot)].push_back(access.shot);
        bool found = false;
        for (const auto& [call, loads] : loads_by_call) {
            std::vector<ShotIndex> stores = scene_.shots(Shot::Of::store);
            std::erase_if(stores, [&, call = call, first = loads[0]](ShotIndex at) {
                return scene_.call_of(at) != call || at < first;
            });
            const bool inserts = std::any_of(stores.begin(), stores.end(), [&](ShotIndex at) {
                return links_.target(scene_.shot(at).value, 0) == block;
            });
            const bool reads_all =
                std::any_of(loads.begin(), loads.end(), [&, first = loads[0]](ShotIndex at) {
                    return scene_.shot(at).site != scene_.shot(first).site;
                });
            if (inserts || (!reads_all && (stores.empty() || links_.slots.size() > 1)))
                continue;
            for (const ShotIndex at : stores)
                blame(at, 0.9, 0.5, why, About::branch);
            found = blame(loads.back(), 0.9, 0.5, why, About::branch);
        }
        return found;
    }

    Clues read_dangling() {
        const std::uint64_t target = breach_.other;
        const bool was_free = scene_.before.contains(target) && !scene_.before.at(target).is_used;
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
        const bool is_new = !scene_.before.contains(block) || scene_.before.at(block).is_used ||
                            scene_.writer(heap_.header_of(block)) != no_shot;
        for (const Access& access : scene_.accesses()) {
            const Shot& store = scene_.shot(access.shot);
            if (store.of == Shot::Of::store && access.writer != no_shot && !links_.is_relative &&
                is_list_word(store.address) && links_.target(scene_.shot(access.writer).value, 0) == block &&
                scene_.writer(store.address) == access.shot)
                blame(access.shot, is_new ? 0.4 : 0.9, 0.5, "overwrote the link that led to that block",
                      About::branch);
        }
        if (breach_.rule != Rule::links_differ || !was_linked)
            blame_writer(heap_.header_of(block), was_linked ? 0.4 : 1,
                         "made that free block, and nothing then lists it", 0.4);
        return clues_;
    }

    const Scene& scene_;
    const Breach& breach_;
    const HeapState& heap_;
    const LinkFormat& links_;
    Clues clues_;
};

} // namespace

Clues breach_clues(const Scene& scene, const Breach& breach) {
    return BreachReader(scene, breach).read();
}

} // namespace mdriver
