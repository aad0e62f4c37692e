#include "mdriver/analysis/layout/heap_watch.hpp"
#include "mdriver/analysis/layout/learn.hpp"

#include <set>

namespace mdriver {
namespace {

/// The lowest block from which free blocks lead to `goal`, or 0.
std::uint64_t first_of_free_run(const Moment& moment, const BlockFormat& format, std::uint64_t goal) {
    std::uint64_t first = 0;
    // Without an epilogue, the last block ends where the heap does.
    std::set<std::uint64_t> leads_there{goal, goal == moment.heap_end ? goal + format.header_size() : goal};
    std::vector<std::uint64_t> words =
        moment.shadow.words(moment.recording.heap_base, goal - moment.recording.heap_base);
    ranges::reverse(words);
    for (const std::uint64_t word : words) {
        const std::uint64_t block = word + format.size_before;
        const std::uint64_t span = format.span_in(moment.shadow.read(word, format.width).value_or(0));
        const auto flags = moment.shadow.read(block - format.used_before, 4);
        if (span != 0 && leads_there.contains(block + span) && flags &&
            (format.used.mask == 0 || !format.used.says_used(*flags)))
            leads_there.insert(first = block);
    }
    return first;
}

/// Where the heap first grew by a block: the allocator then wrote the word before, the old epilogue.
std::uint64_t first_grown_block(const Recording& recording, const BlockFormat& format) {
    std::uint64_t grown_at = 0;
    for (const Action& action : opening_actions(recording)) {
        if (action.of == Action::Of::growth && action.address > recording.heap_base)
            grown_at = action.address;
        if (grown_at != 0 && action.of == Action::Of::store &&
            action.address + format.size_before == grown_at)
            return grown_at;
    }
    return grown_at;
}

/// How many requests go by before the headers stop leading to the payloads.
std::size_t requests_explained(const Recording& recording, BlockFormat format, std::uint64_t first_block) {
    constexpr std::size_t enough = 20;
    format.first_block = first_block;
    const auto loses_blocks = [](const Breach& breach) {
        return breach.rule >= Rule::bad_size && breach.rule <= Rule::no_such_block;
    };
    std::size_t count = 0;
    for (HeapWatch watch(recording, format); count < enough && watch.step(); ++count)
        if (ranges::any_of(watch.breaches(), loses_blocks))
            break;
    return count;
}

} // namespace

std::uint64_t find_first_block(const Recording& recording, const BlockFormat& format) {
    std::uint64_t after_init = 0;
    std::uint64_t first_given = 0;
    std::uint64_t first_payload = 0;
    play_openings({&recording}, [&](const Moment& moment) {
        if (moment.request == no_request)
            after_init = first_of_free_run(moment, format, moment.heap_end);
        if (first_given == 0 && moment.given != 0) {
            const std::uint64_t free_before = first_of_free_run(moment, format, moment.given);
            first_payload = moment.given;
            first_given = free_before != 0 ? free_before : moment.given;
        }
    });
    const std::uint64_t grown = first_grown_block(recording, format);
    const bool has_textbook_growth = !headers_of_growths(recording).empty();
    std::uint64_t best = after_init;
    if (best == 0)
        best = first_given != 0 && (recording.pass.is_sound() || !has_textbook_growth) ? first_given : grown;
    // A word of a prologue may pass for a header, and a long header may start at the old epilogue.
    for (const std::uint64_t other :
         {first_payload, grown != 0 ? grown + format.size_before - format.width : 0})
        if (other != 0 && best != 0 &&
            requests_explained(recording, format, other) > requests_explained(recording, format, best) + 2)
            best = other;
    return best;
}

} // namespace mdriver
