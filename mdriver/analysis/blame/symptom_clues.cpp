#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

void blame_last(const std::vector<ActionIndex>& actions, std::size_t count, double weight,
                const std::string& why, Clues& clues) {
    for (auto action = actions.rbegin(); action != actions.rend() && count-- > 0; ++action, weight *= 0.8)
        clues.push_back({*action, weight, 0.2, why, About::branch});
}

/// A result comes back through its callers, so the innermost of the last few stretches chose it.
void blame_giving_up(const RequestView& view, Clues& clues) {
    std::vector<ActionIndex> stretches = view.actions(Action::Of::code);
    blame_last(stretches, 2, 0.6, "is on the way to that result", clues);
    const auto is_in_caller_of = [&](ActionIndex outer, ActionIndex inner) {
        return view.call_of(outer) == view.call_of(inner) ||
               view.call_of(outer) == view.recording.sites[view.call_of(inner)].caller;
    };
    std::size_t in_same_call = 0;
    while (stretches.size() > 1 && in_same_call < 4 &&
           is_in_caller_of(stretches.back(), stretches.end()[-2])) {
        const bool goes_in = view.call_of(stretches.back()) != view.call_of(stretches.end()[-2]);
        in_same_call = goes_in ? 0 : in_same_call + 1;
        stretches.pop_back();
        if (goes_in)
            for (const ActionIndex at : std::span(stretches).last(std::min<std::size_t>(stretches.size(), 2)))
                clues.push_back({at, 0.8, 0.2, "gives up", About::refusal});
    }
}

/// The copy's length may come from a word that is not the old block's header.
void blame_short_copy(const RequestView& view, ActionIndex copy, Clues& clues) {
    const std::uint64_t length = view.action(copy).value;
    for (auto load = view.accesses().rbegin(); load != view.accesses().rend(); ++load) {
        const std::uint64_t before = view.own_block - load->address;
        if (load->action > copy || !load->is_load() || before > 32 || length == 0 ||
            load->value - length > 32)
            continue;
        if (before != view.format.size_before)
            clues.push_back({load->action, 2, 1,
                             formatted("reads the old size from {} bytes before the payload, but the header "
                                       "is {} bytes before it",
                                       before, view.format.size_before)});
        return;
    }
}

void blame_lost_contents(const RequestView& view, const Finding& finding, Clues& clues) {
    const Request& request = view.recording.request(view.request);
    const auto kept = std::min<std::uint64_t>(request.size, view.recording.request(request.prior).size);
    const ActionIndex copy = view.last(Action::Of::copy_to);
    for (const ActionIndex at : view.actions(Action::Of::store)) {
        const Action& store = view.action(at);
        const auto hits = [&](std::uint64_t byte) { return byte - store.address < store.width; };
        if (at < copy ? hits(view.own_block + finding.event.address) : hits(finding.event.byte_address))
            clues.push_back({at, 1, 0.2,
                             at < copy ? "overwrote that byte in the old block, before it was copied"
                                       : "overwrote that byte",
                             About::branch});
    }
    if (copy == no_action)
        return blame_last(view.actions(Action::Of::code), 3, 1, "is on the way that returned without a copy",
                          clues);
    const Action& to = view.action(copy);
    const bool is_short = to.value < kept;
    const bool is_misaimed =
        view.action(copy - 1).address != view.own_block ||
        (view.request < view.recording.log.size() && to.address != view.recording.log[view.request].address);
    clues.push_back({copy, is_short || is_misaimed ? 1.5 : 0.6, 0.7,
                     is_short      ? formatted("copies {} bytes where {} must be kept", to.value, kept)
                     : is_misaimed ? "does not copy from the old payload's start to the new one's"
                                   : "makes the copy",
                     is_short ? About::value : About::line});
    if (is_short)
        blame_short_copy(view, copy, clues);
}

} // namespace

Clues symptom_clues(const RequestView& view, const Finding& finding) {
    Clues clues;
    std::vector<ActionIndex> accesses;
    for (const Access& access : view.accesses())
        accesses.push_back(access.action);
    switch (finding.symptom.value_or(finding.kind)) {
    case Kind::realloc_lost_data:
        if (view.own_block != 0)
            blame_lost_contents(view, finding, clues);
        break;
    case Kind::payload_corrupted:
        if (const ActionIndex store = view.writer(finding.event.byte_address); store != no_action)
            clues.push_back({store, 0.8, 0.3, "made the store"});
        break;
    case Kind::timeout:
        blame_last(accesses, 2, 0.7, "is in the loop that does not end", clues);
        blame_last(view.actions(Action::Of::code), 3, 0.9, "is in the loop that does not end", clues);
        break;
    case Kind::crash:
    case Kind::stack_overflow:
    case Kind::exited:
        if (const ActionIndex copy = view.last(Action::Of::copy_to);
            copy != no_action && copy + 1 == view.watch().position().end())
            clues.push_back({copy, 1.2, 0.6, formatted("was copying {} bytes", view.action(copy).value)});
        else
            blame_last(accesses, 1, 0.7, "is where it failed", clues);
        blame_last(view.actions(Action::Of::code), 1, 0.5, "ran just before it failed", clues);
        append(clues, null_link_clues(view));
        break;
    default:
        // A growth that was refused, or that left the block past the break, may be of the wrong size.
        if (const ActionIndex growth = view.last(Action::Of::growth);
            growth != no_action && (view.action(growth).address == 0 || finding.kind == Kind::outside_heap))
            clues.push_back({growth, finding.kind == Kind::outside_heap ? 2.0 : 1.0, 0.4,
                             formatted("asks mem_sbrk for {} bytes",
                                       static_cast<std::int64_t>(view.action(growth).value)),
                             About::value});
        blame_giving_up(view, clues);
    }
    return clues;
}

} // namespace mdriver
