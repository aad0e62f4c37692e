#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

using To = Access::To;

bool is_near(std::uint64_t address, std::uint64_t pointer) {
    constexpr std::uint64_t reach = 32;
    return address - pointer + reach <= 2 * reach;
}

std::string what_it_read(const Scene& scene, const Access& load) {
    const std::uint64_t word = scene.shot(load.shot).address;
    const std::string place =
        load.block != 0 && word >= load.block
            ? formatted("byte {} of the payload of {}", word - load.block, scene.text().block(load.block))
            : scene.text().word(word);
    const bool is_slip =
        word == load.block && scene.format.links.slots.empty() && !scene.format.is_guess &&
        std::any_of(scene.accesses().begin(), scene.accesses().end(), [&](const Access& other) {
            return other.to == To::header && other.block == load.block &&
                   scene.call_of(other.shot) == scene.call_of(load.shot);
        });
    const std::string slip =
        is_slip ? ". Is that the block's pointer where its header's address is meant?" : "";
    switch (load.to) {
    case To::payload:
        return formatted("reads {}, which holds the user's data{}", place, slip);
    case To::leftover:
        return formatted("reads {}, where there is no tag or link{}", place, slip);
    case To::outside:
        return formatted("reads outside the heap, at {}", place);
    default:
        return formatted("reads {}, which nothing has written{}", place, slip);
    }
}

/// The latest load, before this access, of the pointer that it follows.
const Access* source_of_pointer(const Scene& scene, const Access& access) {
    const std::uint64_t address = scene.shot(access.shot).address;
    for (const Access* earlier = &access; earlier-- != scene.accesses().data();)
        if (const Shot& load = scene.shot(earlier->shot);
            load.of == Shot::Of::load && load.width >= 4 && is_near(address, load.value))
            return earlier;
    return nullptr;
}

void blame_pointer(const Scene& scene, const Access& access, Clues& clues) {
    const Access* source = source_of_pointer(scene, access);
    if (source == nullptr)
        return;
    const Shot& load = scene.shot(source->shot);
    const std::uint64_t header = scene.format.header_size();
    const auto is_block = [&](std::uint64_t at) {
        return scene.before.contains(at) || scene.heap().blocks.contains(at);
    };
    const bool is_base = load.value == scene.film.heap_base && access.to != To::outside;
    if (is_block(load.value) || is_block(load.value + header) || is_base)
        return;
    clues.push_back({source->shot, 0.6, 0.3,
                     load.value == 0 ? "loads the null pointer that is then followed"
                                     : "loads the pointer that leads there",
                     load.value == 0 ? About::branch : About::line});
    if (source->writer != no_shot && load.value != 0)
        clues.push_back({source->writer, 1.7, scene.request < 2 ? 1 : 0.4,
                         formatted("left {} pointing to {}, where no block's payload starts",
                                   scene.text().word(load.address), scene.text().word(load.value))});
}

/// A table that mm_init did not fill: the store that comes nearest shows where the missing one belongs.
void blame_unset_table(const Scene& scene, std::uint64_t word, Clues& clues) {
    ShotIndex nearest = no_shot;
    std::uint64_t distance = UINT64_MAX;
    FilmReader init(scene.film);
    init.advance();
    for (ShotIndex at = init.begin(); at < init.end(); ++at) {
        const Shot& shot = scene.shot(at);
        const std::uint64_t gap = shot.address > word ? shot.address - word : word - shot.address;
        if (shot.of == Shot::Of::store && gap < distance) {
            nearest = at;
            distance = gap;
        }
    }
    for (ShotIndex at = init.begin(); at < init.end(); ++at)
        if (const Shot& growth = scene.shot(at);
            growth.of == Shot::Of::growth && word - growth.address < growth.value && distance >= 4 &&
            nearest != no_shot && scene.heap().shadow.writer(word - 4) == no_shot &&
            word - 4 > growth.address && growth.address + growth.value - word <= 16)
            clues.push_back(
                {at, 1.4, 1,
                 formatted("asks for {} bytes, the last of which are read but never set", growth.value)});
    if (nearest != no_shot)
        clues.push_back({nearest, scene.request + 1 < 100 ? 1.5 : 0.6, 1,
                         formatted("sets up the heap, and nothing there sets {}", scene.text().word(word)),
                         About::entry_point});
}

/// Fields are set together, so the store of the word beside an unset one shows where the missing store
/// belongs.
void blame_unset_field(const Scene& scene, const Access& access, Clues& clues) {
    const Shot& load = scene.shot(access.shot);
    if ((access.to != To::unwritten && access.to != To::leftover) || load.width < 4)
        return;
    // An old value is stale only beside a store of this request.
    const ShotIndex earliest = access.to == To::unwritten ? 0 : scene.watch().position().begin();
    for (ShotIndex at = access.shot; at-- > earliest;) {
        const Shot& store = scene.shot(at);
        const bool is_beside =
            store.address == load.address + load.width || store.address + load.width == load.address;
        if (store.of != Shot::Of::store || !is_beside || store.width != load.width)
            continue;
        // A size is no link, and a word beside a tag is often unset.
        if (store.value == 0 || store.value >= scene.heap().end - scene.film.heap_base)
            clues.push_back({at, 1.4, 1,
                             "sets one field, and nothing sets the one beside it, at " +
                                 scene.text().word(load.address)});
        return;
    }
}

/// The block whose link the load would be, if it reads where a link is kept.
std::uint64_t owner_of_link(const Scene& scene, const Access& access) {
    const Shot& load = scene.shot(access.shot);
    const std::vector<int>& known = scene.format.links.slots;
    for (const int slot : known.size() >= 2 ? known : std::vector<int>{0, load.width}) {
        const std::uint64_t block = load.address - slot;
        const bool is_block = scene.before.contains(block) || block == scene.end_before ||
                              block == scene.heap().end || block == scene.format.first_block;
        if (is_block &&
            (!known.empty() || load.width != scene.format.width || slot != 0 || scene.format.is_guess))
            return block;
    }
    return 0;
}

/// The last store to the word before the scene.
ShotIndex earlier_writer(const Scene& scene, std::uint64_t word) {
    for (const Access& access : scene.accesses())
        if (scene.shot(access.shot).address == word)
            return access.writer;
    return scene.heap().shadow.writer(word);
}

/// Setting one bit of a new word reads it first.
bool is_rewritten_at_once(const Scene& scene, const Access& load) {
    const auto next =
        std::find_if(&load, scene.accesses().data() + scene.accesses().size(),
                     [&](const Access& later) { return scene.shot(later.shot).of == Shot::Of::store; });
    return next != scene.accesses().data() + scene.accesses().size() &&
           scene.shot(next->shot).address == scene.shot(load.shot).address &&
           scene.call_of(next->shot) == scene.call_of(load.shot);
}

/// A link that holds nothing: either the block is in no list, or it was listed without that link.
void blame_missing_link(const Scene& scene, const Access& access, std::uint64_t block, Clues& clues) {
    const bool is_free =
        scene.before.contains(block) ? !scene.before.at(block).is_used : block != scene.heap().end;
    if (is_free && access.to == To::unwritten && scene.before.contains(block)) {
        const Shadow& shadow = scene.heap().shadow;
        const Shot& load = scene.shot(access.shot);
        const std::string link =
            formatted("the link at byte {} of {}", static_cast<std::int64_t>(load.address - block),
                      scene.text().block(block));
        const ShotIndex sibling =
            std::min(shadow.writer(load.address + load.width),
                     load.address != block ? shadow.writer(load.address - load.width) : no_shot);
        if (sibling < access.shot)
            clues.push_back({sibling, 1.4, 1, "sets one link, and nothing sets " + link});
        else if (const ShotIndex header = earlier_writer(scene, scene.heap().header_of(block));
                 header < access.shot)
            clues.push_back({header, 1.2, 1, "makes a free block, and nothing then sets " + link});
        return;
    }
    clues[0].about = About::call;
    clues[0].why = formatted("reads a link of {}, which is in no list", scene.text().block(block));
}

bool is_near_null(std::uint64_t address) {
    return is_near(address, 0) || is_near(address, std::uint64_t{1} << 32);
}

bool is_first_of_call(const Scene& scene, const Access& access) {
    return std::none_of(scene.accesses().data(), &access, [&](const Access& earlier) {
        return scene.call_of(earlier.shot) == scene.call_of(access.shot);
    });
}

/// Whether the call read a list's head just before, as one does that takes a block for not being the first.
bool follows_look_at_head(const Scene& scene, const Access& load) {
    return std::any_of(scene.accesses().data(), &load,
                       [&](const Access& earlier) {
                           return scene.call_of(earlier.shot) == scene.call_of(load.shot) &&
                                  earlier.to == To::bookkeeping;
                       }) &&
           std::none_of(scene.accesses().data(), &load, [&](const Access& earlier) {
               return scene.call_of(earlier.shot) == scene.call_of(load.shot) &&
                      scene.shot(earlier.shot).address == scene.shot(load.shot).address;
           });
}

/// Whether the load is of a word that the allocator has no reason to read.
bool is_odd_load(const Film& film, const Access& access, std::uint64_t own_block) {
    const Shot& load = film.shots[access.shot];
    if (load.of != Shot::Of::load)
        return false;
    // A global starts as it was defined, but an address in the heap can only be left from an earlier pass.
    if (access.to == To::bookkeeping)
        return access.writer == no_shot &&
               (load.address >= film.heap_base || load.value - film.heap_base < 64 * MiB);
    // A realloc may copy with a loop of its own.
    if (access.to == To::payload && access.block == own_block)
        return load.address - own_block < 16 && load.width >= 4;
    return access.to >= To::leftover;
}

} // namespace

std::vector<Clues> odd_load_clues(const Scene& scene) {
    constexpr std::size_t most_sites = 50;
    std::vector<Clues> oddities;
    std::set<std::uint32_t> seen;
    for (const Access& access : scene.accesses()) {
        const Shot& load = scene.shot(access.shot);
        if (!is_odd_load(scene.film, access, scene.own_block) || seen.size() > most_sites ||
            !seen.insert(load.site).second || is_rewritten_at_once(scene, access))
            continue;
        Clues& clues = oddities.emplace_back(Clues{{access.shot, 1, 0.6, what_it_read(scene, access)}});
        if (access.to == To::bookkeeping)
            blame_unset_table(scene, load.address, clues);
        else if (const std::uint64_t owner = owner_of_link(scene, access))
            blame_missing_link(scene, access, owner, clues);
        else
            blame_pointer(scene, access, clues);
        // The null pointer came from no load, so a caller passed it.
        if (clues.size() == 1 && is_near_null(load.address) && is_first_of_call(scene, access) &&
            source_of_pointer(scene, access) == nullptr)
            clues[0].about = About::call;
        if (clues.size() == 1)
            blame_unset_field(scene, access, clues);
    }
    return oddities;
}

Clues null_link_clues(const Scene& scene) {
    Clues clues;
    if (scene.accesses().empty() || !is_near(scene.shot(scene.accesses().back().shot).address, 0))
        return clues;
    const Access* source = source_of_pointer(scene, scene.accesses().back());
    if (source == nullptr)
        return clues;
    const std::uint64_t word = scene.shot(source->shot).address;
    const auto was = scene.before.find(source->block);
    if (source->to == To::bookkeeping && source->writer == no_shot)
        blame_unset_table(scene, word, clues);
    else if (was != scene.before.end() && was->second.is_used && source->to != To::own_store)
        clues.push_back(
            {source->shot, 1.5, 0.6,
             formatted("follows a link of {}, which is in use", scene.text().block(source->block)),
             About::call});
    else if (source->writer != no_shot && follows_look_at_head(scene, *source))
        clues.push_back(
            {source->writer, 1.1, 0.8,
             formatted("stored the null pointer at {} that is later followed", scene.text().word(word)),
             About::branch});
    return clues;
}

Clues stale_global_clues(const Scene& scene, const Film& probe) {
    std::set<std::uint64_t> changed;
    for (const Shot& shot : probe.shots)
        if (shot.of == Shot::Of::store && shot.address < probe.heap_base)
            changed.insert(shot.address);
    Clues clues;
    for (HeapWatch watch(scene.film, scene.format); clues.empty() && watch.step(true);)
        for (const Access& access : watch.accesses())
            if (const Shot& load = scene.shot(access.shot); clues.empty() && load.of == Shot::Of::load &&
                                                            access.writer == no_shot && load.value != 0 &&
                                                            changed.contains(load.address))
                blame_unset_table(scene, load.address, clues);
    for (Clue& clue : clues)
        clue.weight = 4;
    return clues;
}

} // namespace mdriver
