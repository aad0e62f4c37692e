#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

void blame_last(const std::vector<ShotIndex>& shots, std::size_t count, double weight, const std::string& why,
                Clues& clues) {
    for (auto shot = shots.rbegin(); shot != shots.rend() && count-- > 0; ++shot, weight *= 0.8)
        clues.push_back({*shot, weight, 0.2, why, About::branch});
}

/// A result comes back through its callers, so the innermost of the last few stretches chose it.
void blame_giving_up(const Scene& scene, Clues& clues) {
    std::vector<ShotIndex> stretches = scene.shots(Shot::Of::code);
    blame_last(stretches, 2, 0.6, "is on the way to that result", clues);
    const auto is_in_caller_of = [&](ShotIndex outer, ShotIndex inner) {
        return scene.call_of(outer) == scene.call_of(inner) ||
               scene.call_of(outer) == scene.film.sites[scene.call_of(inner)].caller;
    };
    std::size_t in_same_call = 0;
    while (stretches.size() > 1 && in_same_call < 4 &&
           is_in_caller_of(stretches.back(), stretches.end()[-2])) {
        const bool goes_in = scene.call_of(stretches.back()) != scene.call_of(stretches.end()[-2]);
        in_same_call = goes_in ? 0 : in_same_call + 1;
        stretches.pop_back();
        if (goes_in)
            for (const ShotIndex at : std::span(stretches).last(std::min<std::size_t>(stretches.size(), 2)))
                clues.push_back({at, 0.8, 0.2, "gives up", About::refusal});
    }
}

/// The copy's length may come from a word that is not the old block's header.
void blame_short_copy(const Scene& scene, ShotIndex copy, Clues& clues) {
    const std::uint64_t length = scene.shot(copy).value;
    for (auto access = scene.accesses().rbegin(); access != scene.accesses().rend(); ++access) {
        const Shot& load = scene.shot(access->shot);
        const std::uint64_t before = scene.own_block - load.address;
        if (access->shot > copy || load.of != Shot::Of::load || before > 32 || length == 0 ||
            load.value - length > 32)
            continue;
        if (before != scene.format.size_before)
            clues.push_back({access->shot, 2, 1,
                             formatted("reads the old size from {} bytes before the payload, but the header "
                                       "is {} bytes before it",
                                       before, scene.format.size_before)});
        return;
    }
}

void blame_lost_contents(const Scene& scene, const Finding& finding, Clues& clues) {
    const std::uint64_t kept = std::min<std::uint64_t>(
        scene.film.trace->requests[scene.request].size,
        scene.film.trace->requests[scene.film.trace->requests[scene.request].prior].size);
    const auto copies = scene.shots(Shot::Of::copy_to);
    const ShotIndex copy = copies.empty() ? no_shot : copies.back();
    for (const ShotIndex at : scene.shots(Shot::Of::store)) {
        const Shot& store = scene.shot(at);
        const auto hits = [&](std::uint64_t byte) { return byte - store.address < store.width; };
        if (at < copy ? hits(scene.own_block + finding.event.address) : hits(finding.event.byte_address))
            clues.push_back({at, 1, 0.2,
                             at < copy ? "overwrote that byte in the old block, before it was copied"
                                       : "overwrote that byte",
                             About::branch});
    }
    if (copy == no_shot)
        return blame_last(scene.shots(Shot::Of::code), 3, 1, "is on the way that returned without a copy",
                          clues);
    const Shot& to = scene.shot(copy);
    const bool is_short = to.value < kept;
    const bool is_misaimed =
        scene.shot(copy - 1).address != scene.own_block ||
        (scene.request < scene.film.log.size() && to.address != scene.film.log[scene.request].address);
    clues.push_back({copy, is_short || is_misaimed ? 1.5 : 0.6, 0.7,
                     is_short      ? formatted("copies {} bytes where {} must be kept", to.value, kept)
                     : is_misaimed ? "does not copy from the old payload's start to the new one's"
                                   : "makes the copy",
                     is_short ? About::value : About::line});
    if (is_short)
        blame_short_copy(scene, copy, clues);
}

} // namespace

Clues symptom_clues(const Scene& scene, const Finding& finding) {
    Clues clues;
    std::vector<ShotIndex> accesses;
    for (const Access& access : scene.accesses())
        accesses.push_back(access.shot);
    const auto growths = scene.shots(Shot::Of::growth);
    switch (finding.symptom.value_or(finding.kind)) {
    case Kind::realloc_lost_data:
        if (scene.own_block != 0)
            blame_lost_contents(scene, finding, clues);
        break;
    case Kind::payload_corrupted:
        if (const ShotIndex store = scene.writer(finding.event.byte_address); store != no_shot)
            clues.push_back({store, 0.8, 0.3, "made the store"});
        break;
    case Kind::timeout:
        blame_last(accesses, 2, 0.7, "is in the loop that does not end", clues);
        blame_last(scene.shots(Shot::Of::code), 3, 0.9, "is in the loop that does not end", clues);
        break;
    case Kind::crash:
    case Kind::stack_overflow:
    case Kind::exited:
        if (const auto copies = scene.shots(Shot::Of::copy_to);
            !copies.empty() && copies.back() + 1 == scene.watch().position().end())
            clues.push_back({copies.back(), 1.2, 0.6,
                             formatted("was copying {} bytes", scene.shot(copies.back()).value)});
        else
            blame_last(accesses, 1, 0.7, "is where it failed", clues);
        blame_last(scene.shots(Shot::Of::code), 1, 0.5, "ran just before it failed", clues);
        for (const Clue& clue : null_link_clues(scene))
            clues.push_back(clue);
        break;
    default:
        // A growth that was refused, or that left the block past the break, may be of the wrong size.
        if (!growths.empty() &&
            (scene.shot(growths.back()).address == 0 || finding.kind == Kind::outside_heap))
            clues.push_back({growths.back(), finding.kind == Kind::outside_heap ? 2.0 : 1.0, 0.4,
                             formatted("asks mem_sbrk for {} bytes",
                                       static_cast<std::int64_t>(scene.shot(growths.back()).value)),
                             About::value});
        blame_giving_up(scene, clues);
    }
    return clues;
}

} // namespace mdriver
