#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

using To = Access::To;

bool is_near(std::uint64_t address, std::uint64_t pointer) {
    constexpr std::uint64_t reach = 32;
    return address - pointer + reach <= 2 * reach;
}

std::string what_it_read(const RequestView& view, const Access& load) {
    const std::uint64_t word = load.address;
    const std::string place =
        load.block != 0 && word >= load.block
            ? formatted("byte {} of the payload of {}", word - load.block, view.text().block(load.block))
            : view.text().word(word);
    if (load.to == To::outside)
        return "reads outside the heap, at " + place;
    const bool is_slip =
        word == load.block && view.format.links.slots.empty() && !view.format.is_guess &&
        ranges::any_of(view.accesses(), [&](const Access& other) {
            return other.to == To::header && other.block == load.block && other.call == load.call;
        });
    const char* why_odd = load.to == To::payload    ? "which holds the user's data"
                          : load.to == To::leftover ? "where there is no tag or link"
                                                    : "which nothing has written";
    return formatted("reads {}, {}{}", place, why_odd,
                     is_slip ? ". Is that the block's pointer where its header's address is meant?" : "");
}

/// The latest load, before this access, of the pointer that it follows.
const Access* source_of_pointer(const RequestView& view, const Access& access) {
    for (const Access* earlier = &access; earlier-- != view.accesses().data();)
        if (earlier->is_load() && earlier->width >= 4 && is_near(access.address, earlier->value))
            return earlier;
    return nullptr;
}

void blame_pointer(const RequestView& view, const Access& access, Clues& clues) {
    const Access* source = source_of_pointer(view, access);
    if (source == nullptr)
        return;
    const std::uint64_t header = view.format.header_size();
    const auto is_block = [&](std::uint64_t at) {
        return view.before.contains(at) || view.heap().blocks.contains(at);
    };
    const bool is_base = source->value == view.recording.heap_base && access.to != To::outside;
    if (is_block(source->value) || is_block(source->value + header) || is_base)
        return;
    clues.push_back({source->action, 0.6, 0.3,
                     source->value == 0 ? "loads the null pointer that is then followed"
                                        : "loads the pointer that leads there",
                     source->value == 0 ? About::branch : About::line});
    if (source->writer != no_action && source->value != 0)
        clues.push_back({source->writer, 1.7, view.request < 2 ? 1 : 0.4,
                         formatted("left {} pointing to {}, where no block's payload starts",
                                   view.text().word(source->address), view.text().word(source->value))});
}

/// A table that mm_init did not fill: the store that comes nearest shows where the missing one belongs.
void blame_unset_table(const RequestView& view, std::uint64_t word, Clues& clues) {
    ActionIndex nearest = no_action;
    std::uint64_t distance = UINT64_MAX;
    RecordingReader init(view.recording);
    init.advance();
    for (const ActionIndex at : init.actions(Action::Of::store)) {
        const std::uint64_t address = view.action(at).address;
        if (const std::uint64_t gap = address > word ? address - word : word - address; gap < distance) {
            nearest = at;
            distance = gap;
        }
    }
    for (const ActionIndex at : init.actions(Action::Of::growth))
        if (const Action& growth = view.action(at);
            word - growth.address < growth.value && distance >= 4 && nearest != no_action &&
            view.heap().shadow.writer(word - 4) == no_action && word - 4 > growth.address &&
            growth.address + growth.value - word <= 16)
            clues.push_back(
                {at, 1.4, 1,
                 formatted("asks for {} bytes, the last of which are read but never set", growth.value)});
    if (nearest != no_action)
        clues.push_back({nearest, view.request + 1 < 100 ? 1.5 : 0.6, 1,
                         formatted("sets up the heap, and nothing there sets {}", view.text().word(word)),
                         About::entry_point});
}

/// Fields are set together, so the missing store of an unset word belongs near the store of its neighbour.
void blame_unset_field(const RequestView& view, const Access& load, Clues& clues) {
    if ((load.to != To::unwritten && load.to != To::leftover) || load.width < 4)
        return;
    // An old value is stale only beside a store of this request.
    const ActionIndex earliest = load.to == To::unwritten ? 0 : view.watch().position().begin();
    for (ActionIndex at = load.action; at-- > earliest;) {
        const Action& store = view.action(at);
        const bool is_beside =
            store.address == load.address + load.width || store.address + load.width == load.address;
        if (store.of != Action::Of::store || !is_beside || store.width != load.width)
            continue;
        // Skip a store that could be of a size, since the word beside a tag is often left unset.
        if (store.value == 0 || store.value >= view.heap().size())
            clues.push_back(
                {at, 1.4, 1,
                 "sets one field, and nothing sets the one beside it, at " + view.text().word(load.address)});
        return;
    }
}

/// The block whose link the load would be, if it reads where a link is kept.
std::uint64_t owner_of_link(const RequestView& view, const Access& load) {
    const std::vector<int>& known = view.format.links.slots;
    for (const int slot : known.size() >= 2 ? known : std::vector<int>{0, load.width}) {
        const std::uint64_t block = load.address - slot;
        const bool is_block = view.before.contains(block) || block == view.end_before ||
                              block == view.heap().end || block == view.format.first_block;
        if (is_block &&
            (!known.empty() || load.width != view.format.width || slot != 0 || view.format.is_guess))
            return block;
    }
    return 0;
}

/// The last store to the word before the viewed request.
ActionIndex earlier_writer(const RequestView& view, std::uint64_t word) {
    for (const Access& access : view.accesses())
        if (access.address == word)
            return access.writer;
    return view.heap().shadow.writer(word);
}

/// Code that sets one bit of a new word has to read the word first, so that load is harmless.
bool is_rewritten_at_once(const RequestView& view, const Access& load) {
    const Access* end = view.accesses().data() + view.accesses().size();
    const Access* next = ranges::find_if(&load, end, &Access::is_store);
    return next != end && next->address == load.address && next->call == load.call;
}

/// A link that holds nothing: either the block is in no list, or it was listed without that link.
void blame_missing_link(const RequestView& view, const Access& load, std::uint64_t block, Clues& clues) {
    const bool is_free =
        view.before.contains(block) ? !view.before.at(block).is_used : block != view.heap().end;
    if (is_free && load.to == To::unwritten && view.before.contains(block)) {
        const Shadow& shadow = view.heap().shadow;
        const std::string link =
            formatted("the link at byte {} of {}", static_cast<std::int64_t>(load.address - block),
                      view.text().block(block));
        const ActionIndex sibling =
            std::min(shadow.writer(load.address + load.width),
                     load.address != block ? shadow.writer(load.address - load.width) : no_action);
        if (sibling < load.action)
            clues.push_back({sibling, 1.4, 1, "sets one link, and nothing sets " + link});
        else if (const ActionIndex header = earlier_writer(view, view.heap().header_of(block));
                 header < load.action)
            clues.push_back({header, 1.2, 1, "makes a free block, and nothing then sets " + link});
        return;
    }
    clues[0].about = About::call;
    clues[0].why = formatted("reads a link of {}, which is in no list", view.text().block(block));
}

bool is_near_null(std::uint64_t address) {
    return is_near(address, 0) || is_near(address, std::uint64_t{1} << 32);
}

/// Whether the call has read a list's head, but not yet this word. Code that unlinks a block does that when
/// it finds that the block is not the first of its list.
bool follows_look_at_head(const RequestView& view, const Access& load) {
    bool saw_head = false;
    for (const Access& earlier : std::span(view.accesses().data(), &load)) {
        if (earlier.call == load.call && earlier.address == load.address)
            return false;
        saw_head |= earlier.call == load.call && earlier.to == To::bookkeeping;
    }
    return saw_head;
}

/// Whether the load is of a word that the allocator has no reason to read.
bool is_odd_load(const Recording& recording, const Access& load, std::uint64_t own_block) {
    if (!load.is_load())
        return false;
    // A global starts as it was defined, but an address in the heap can only be left from an earlier pass.
    if (load.to == To::bookkeeping)
        return load.writer == no_action &&
               (load.address >= recording.heap_base || load.value - recording.heap_base < 64 * MiB);
    // A realloc may copy with a loop of its own.
    if (load.to == To::payload && load.block == own_block)
        return load.address - own_block < 16 && load.width >= 4;
    return load.to >= To::leftover;
}

} // namespace

std::vector<Clues> odd_load_clues(const RequestView& view) {
    constexpr std::size_t most_sites = 50;
    std::vector<Clues> oddities;
    std::set<std::uint32_t> seen;
    for (const Access& load : view.accesses()) {
        if (!is_odd_load(view.recording, load, view.own_block) || seen.size() > most_sites ||
            !seen.insert(load.site).second || is_rewritten_at_once(view, load))
            continue;
        Clues& clues = oddities.emplace_back(Clues{{load.action, 1, 0.6, what_it_read(view, load)}});
        if (load.to == To::bookkeeping)
            blame_unset_table(view, load.address, clues);
        else if (const std::uint64_t owner = owner_of_link(view, load))
            blame_missing_link(view, load, owner, clues);
        else
            blame_pointer(view, load, clues);
        const bool is_first_of_call =
            ranges::count(view.accesses().data(), &load, load.call, &Access::call) == 0;
        // The null pointer came from no load, so a caller passed it.
        if (clues.size() == 1 && is_near_null(load.address) && is_first_of_call &&
            source_of_pointer(view, load) == nullptr)
            clues[0].about = About::call;
        if (clues.size() == 1)
            blame_unset_field(view, load, clues);
    }
    return oddities;
}

Clues null_link_clues(const RequestView& view) {
    Clues clues;
    if (view.accesses().empty() || !is_near(view.accesses().back().address, 0))
        return clues;
    const Access* source = source_of_pointer(view, view.accesses().back());
    if (source == nullptr)
        return clues;
    const auto was = view.before.find(source->block);
    if (source->to == To::bookkeeping && source->writer == no_action)
        blame_unset_table(view, source->address, clues);
    else if (was != view.before.end() && was->second.is_used && source->to != To::own_store)
        clues.push_back({source->action, 1.5, 0.6,
                         formatted("follows a link of {}, which is in use", view.text().block(source->block)),
                         About::call});
    else if (source->writer != no_action && follows_look_at_head(view, *source))
        clues.push_back({source->writer, 1.1, 0.8,
                         formatted("stored the null pointer at {} that is later followed",
                                   view.text().word(source->address)),
                         About::branch});
    return clues;
}

Clues stale_global_clues(const RequestView& view, const Recording& probe) {
    std::set<std::uint64_t> changed;
    for (const Action& action : probe.actions)
        if (action.of == Action::Of::store && action.address < probe.heap_base)
            changed.insert(action.address);
    Clues clues;
    for (HeapWatch watch(view.recording, view.format); clues.empty() && watch.step(true);)
        for (const Access& load : watch.accesses())
            if (clues.empty() && load.is_load() && load.writer == no_action && load.value != 0 &&
                changed.contains(load.address))
                blame_unset_table(view, load.address, clues);
    for (Clue& clue : clues)
        clue.weight = 4;
    return clues;
}

} // namespace mdriver
