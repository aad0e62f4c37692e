#include "mdriver/analysis/blame/origin.hpp"

namespace mdriver {
namespace {

/// The rule whose breaches account for most of a heap that ran out.
std::optional<Rule> main_waste(const HeapState& heap, std::size_t passes_over) {
    std::map<Rule, std::uint64_t> bytes;
    std::uint64_t free = 0;
    for (const auto& [block, state] : heap.blocks) {
        if (!state.is_used && heap.is_free_block(block + state.span))
            bytes[Rule::unmerged] += state.span;
        else if (!state.is_used)
            free += state.span;
        else if (!heap.live.contains(block))
            bytes[Rule::leaked] += state.span;
        else
            bytes[Rule::oversized] += state.span - std::min(state.span, heap.size_asked(block) + 64);
    }
    // A search that gives up early does so now and then, and a broken one all the time.
    constexpr std::size_t often = 20;
    if (passes_over >= often)
        bytes[Rule::passed_over] = free;
    const auto most = ranges::max_element(bytes, {}, [](const auto& each) { return each.second; });
    return most != bytes.end() && 5 * most->second > heap.size() ? std::optional(most->first) : std::nullopt;
}

/// A rule that mm_init breaks is probably a harmless quirk, if many requests succeed after it.
bool is_long_outlived(const Breach& breach, RequestIndex failure) {
    constexpr RequestIndex many = 30;
    return breach.request == no_request && is_before(many, failure) && breach.rule != Rule::bad_size &&
           breach.rule != Rule::no_epilogue;
}

} // namespace

Origin first_breach(const Recording& recording, const BlockFormat& format, const RuleSet& habits,
                    const Finding& failure) {
    const bool ran_out =
        failure.symptom.value_or(failure.kind) == Kind::returned_null && failure.event.value > 0;
    const RequestIndex last = failure.event.request;
    RuleSet excused = habits;
    // The probe is too short to fill the heap, so it passes with mistakes that only lose blocks.
    for (const Rule rule : {Rule::unlisted, Rule::links_differ, Rule::footer_differs, Rule::previous_bit})
        if (ran_out)
            excused.erase(rule);
    std::size_t passes_over = 0;
    std::map<Rule, Breach> first_wastes;
    HeapWatch watch(recording, format);
    RequestIndex reached = no_request;
    std::optional<Origin> outlived;
    while (watch.step() && !is_before(last, watch.position().request())) {
        reached = watch.position().request();
        for (const Breach& breach : watch.breaches()) {
            if (breach.is_harmful(excused)) {
                if (!is_long_outlived(breach, last))
                    return {reached, breach};
                excused.insert(breach.rule);
                outlived = outlived.value_or(Origin{reached, breach});
            }
            passes_over += breach.rule == Rule::passed_over ? 1 : 0;
            first_wastes.emplace(breach.rule, breach);
        }
    }
    if (ran_out)
        if (const auto rule = main_waste(watch.heap(), passes_over); rule && first_wastes.contains(*rule))
            return {first_wastes.at(*rule).request, first_wastes.at(*rule)};
    return outlived && (watch.is_lost() || outlived->breach->rule != Rule::wrote_outside) ? *outlived
                                                                                          : Origin{reached};
}

std::optional<Breach> breach_read_in(const RequestView& view) {
    std::optional<Breach> earliest;
    for (const Access& access : view.accesses())
        if (access.breach && access.is_load() &&
            (!earliest || is_before(access.breach->request, earliest->request)))
            earliest = access.breach;
    return earliest;
}

} // namespace mdriver
