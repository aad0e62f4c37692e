#include "mdriver/analysis/layout/learn.hpp"
#include "mdriver/analysis/layout/votes.hpp"

namespace mdriver {
namespace {

constexpr unsigned largest_header = 40;
constexpr std::array<SizeCode, 8> size_codes{
    {{3, 8}, {1, 1}, {1, 4}, {1, 8}, {2, 4}, {2, 1}, {0, 8}, {3, 1}}};

std::uint64_t requested(const Moment& moment) {
    return moment.recording.request(moment.request).size;
}

/// The word before each new payload that holds about the size that was asked for.
bool find_size_word(const Recordings& recordings, BlockFormat& format) {
    Votes<std::tuple<unsigned, std::size_t, unsigned>> votes; // Distance, code and width.
    std::size_t samples = 0;
    std::uint64_t lowest_payload = UINT64_MAX;
    play_openings(recordings, [&](const Moment& moment) {
        samples += moment.given != 0 ? 1 : 0;
        lowest_payload = moment.given != 0 ? std::min(lowest_payload, moment.given) : lowest_payload;
        for (unsigned before = 4; moment.given != 0 && before <= largest_header; before += 4) {
            const std::uint64_t word = moment.given - before;
            if (moment.shadow.writer(word) == no_action)
                continue;
            const Action& store = moment.recording.actions[moment.shadow.writer(word)];
            const unsigned width = store.width == 8 && store.address == word ? 8 : 4;
            for (std::size_t code = 0; code < size_codes.size(); ++code) {
                const std::uint64_t size =
                    size_codes[code].size_in(moment.shadow.read(word, width).value_or(0));
                const bool fits = size != 0 && size + 16 >= requested(moment);
                const bool is_close = fits && size <= requested(moment) + 64;
                const bool leads_to_header = fits && moment.shadow.writer(word + size) != no_action;
                // However large it is, a plain size is believed if it leads to another header.
                for (const bool sign : {is_close, leads_to_header && (is_close || code == 0)})
                    if (sign)
                        votes.add({before, code, width});
            }
        }
    });
    // The plainest sign: the word before new heap gets the size of that growth.
    // Links may lie between that word and the payload, which an allocator that has worked for a while shows.
    constexpr std::size_t a_while = 10;
    const auto headers = headers_of_growths(*recordings[0]);
    const std::uint64_t gap =
        !headers.empty() && samples >= a_while ? lowest_payload - headers[0]->address : 0;
    for (const Action* header : headers)
        for (std::size_t weight = 0; weight <= samples; ++weight)
            votes.add({gap > header->width && gap <= header->width + 16U && gap % 4 == 0
                           ? static_cast<unsigned>(gap)
                           : header->width,
                       0, header->width});
    const auto winner = votes.winner(std::max<std::size_t>(samples / 3, 1));
    if (!winner)
        return false;
    format.size_before = format.used_before = std::get<0>(*winner);
    format.code = size_codes[std::get<1>(*winner)];
    format.width = std::get<2>(*winner);
    return true;
}

/// For an allocator that served no request: the word that mm_init left with the size of the rest of the heap.
bool find_size_of_first_block(const Recording& recording, BlockFormat& format) {
    constexpr std::uint64_t least = 64;
    bool found = false;
    play_openings({&recording}, [&](const Moment& moment) {
        if (moment.request != no_request)
            return;
        for (const std::uint64_t word :
             moment.shadow.words(recording.heap_base, moment.heap_end - recording.heap_base)) {
            const Action& store = recording.actions[moment.shadow.writer(word)];
            for (const SizeCode& code : std::span(size_codes).first(2)) {
                const std::uint64_t size = code.size_in(moment.shadow.read(word, 4).value_or(0));
                const std::uint64_t rest = moment.heap_end - word - size;
                if (found || size < least || (rest != 4 && rest != 8))
                    continue;
                found = format.is_guess = true;
                format.code = code;
                format.width = store.width == 8 && store.address == word ? 8 : 4;
                format.size_before = format.used_before = static_cast<unsigned>(rest);
            }
        }
    });
    return found;
}

/// Failing that, the textbook's header, if it has stored a tag of that kind.
bool guess_size_word(const Recordings& recordings, BlockFormat& format) {
    Votes<unsigned> widths;
    std::uint64_t grown = 0;
    for (const Action& action : opening_actions(*recordings[0])) {
        if (action.of == Action::Of::growth)
            grown = action.value;
        // The size of a growth, or a prologue's tag.
        if (action.of == Action::Of::store && action.address >= recordings[0]->heap_base &&
            action.width >= 4 && grown != 0 &&
            (action.value >> 3 << 3 == grown || action.value == 2U * action.width + 1))
            widths.add(action.width);
    }
    const auto width = widths.winner();
    format.width = format.size_before = format.used_before = width.value_or(4);
    format.is_guess = true;
    return width.has_value();
}

/// Some allocators store the payload's size, and not the block's.
std::uint64_t find_uncounted_bytes(const Recordings& recordings, const BlockFormat& format) {
    Votes<std::uint64_t> gaps;
    bool could_hold_header = true;
    if (!headers_of_growths(*recordings[0]).empty())
        return 0;
    play_openings(recordings, [&](const Moment& moment) {
        const auto size_of = [&](std::uint64_t block) {
            return format.code.size_in(
                moment.shadow.read(block - format.size_before, format.width).value_or(0));
        };
        const auto found = moment.live.find(moment.given);
        if (found == moment.live.end())
            return;
        could_hold_header &= size_of(moment.given) >= requested(moment) + format.size_before;
        const auto vote = [&](std::uint64_t lower, std::uint64_t upper) {
            if (upper - lower - size_of(lower) <= 2 * largest_header)
                gaps.add(upper - lower - size_of(lower));
        };
        if (found != moment.live.begin())
            vote(std::prev(found)->first, moment.given);
        if (std::next(found) != moment.live.end())
            vote(moment.given, std::next(found)->first);
    });
    return could_hold_header ? 0 : gaps.winner(2).value_or(0);
}

/// Compares the words around a block while it was live with the same words once it is freed.
class FlagFinder {
public:
    explicit FlagFinder(BlockFormat& format) : format_(format) {}

    void visit(const Moment& moment) {
        if (moment.freed != 0 && when_live_.contains(moment.freed))
            compare(moment, when_live_[moment.freed]);
        when_live_.clear();
        for (const auto& [block, request] : moment.live)
            when_live_[block] = look(moment, block);
        if (moment.given != 0) {
            first_bits_.add((tag_of(when_live_[moment.given]) & 1) != 0);
            second_bits_.add((tag_of(when_live_[moment.given]) & 2) != 0);
        }
    }

    [[nodiscard]] bool saw_used_bit() const { return first_bits_.of(true) > first_bits_.of(false); }

    void conclude(bool has_reused_blocks) {
        const auto used = used_.winner();
        // One that keeps no used bit knows its free blocks by its list alone.
        if (!used && has_reused_blocks && !format_.is_guess && second_bits_.of(true) == 0 &&
            first_bits_.of(true) == 0)
            format_.used = {};
        else
            format_.is_guess |= !used;
        if (used)
            std::tie(std::ignore, format_.used_before, format_.used) = *used;
        format_.previous_used = previous_used_.winner(2).value_or(TagBit{});
        // The mistake may be that the bit is never cleared.
        if (format_.previous_used.mask == 0 && format_.used.mask == 1 && format_.code.shift == 3 &&
            second_bits_.of(true) > second_bits_.of(false))
            format_.previous_used = {2};
    }

private:
    struct Words {
        std::array<std::optional<std::uint64_t>, largest_header / 4 + 1> before;
        std::optional<std::uint64_t> next_tag;
    };

    [[nodiscard]] std::uint64_t tag_of(const Words& words) const {
        return words.before[format_.size_before / 4].value_or(0);
    }

    [[nodiscard]] Words look(const Moment& moment, std::uint64_t block) const {
        Words words;
        for (std::size_t at = 1; at < words.before.size(); ++at)
            words.before[at] = moment.shadow.read(block - 4 * at, 4);
        words.next_tag = moment.shadow.read(block + format_.span_in(tag_of(words)) - format_.size_before, 4);
        return words;
    }

    static TagBit lowest_change(std::uint64_t was, std::uint64_t is) {
        const std::uint64_t mask = (was ^ is) & -(was ^ is);
        return {mask, (was & mask) != 0};
    }

    void compare(const Moment& moment, const Words& was) {
        const Words is = look(moment, moment.freed);
        if (format_.span_in(tag_of(was)) != format_.span_in(tag_of(is)))
            return;
        if (tag_of(was) != tag_of(is)) {
            used_.add({false, format_.size_before, lowest_change(tag_of(was), tag_of(is))});
        } else {
            for (unsigned at = 1; at < is.before.size(); ++at)
                if (const auto& one = was.before[at], &other = is.before[at];
                    one && other && (*one ^ *other) == 1)
                    used_.add({true, 4 * at, lowest_change(*one, *other)});
        }
        if (was.next_tag && is.next_tag && format_.span_in(*was.next_tag) == format_.span_in(*is.next_tag) &&
            (*was.next_tag ^ *is.next_tag) > 1)
            previous_used_.add(lowest_change(*was.next_tag & ~1U, *is.next_tag & ~1U));
    }

    BlockFormat& format_;
    std::map<std::uint64_t, Words> when_live_;
    Votes<std::tuple<bool, unsigned, TagBit>> used_; // In a word of its own, how far before, and the bit.
    Votes<TagBit> previous_used_;
    Votes<bool> first_bits_, second_bits_; // Of live blocks' headers.
};

void find_footers(const Recordings& recordings, BlockFormat& format) {
    Votes<unsigned> distances;
    Votes<std::pair<bool, bool>> has_footer; // For used and for free blocks.
    Votes<bool> same_used_bit;
    play_openings(recordings, [&](const Moment& moment) {
        const std::uint64_t block = std::max(moment.given, moment.freed);
        const std::uint64_t tag = moment.shadow.read(block - format.size_before, format.width).value_or(0);
        if (block == 0 || format.span_in(tag) <= 2 * format.width)
            return;
        bool found = false;
        const auto header = static_cast<unsigned>(format.header_size());
        for (unsigned before = header + 4; !found && before <= header + largest_header; before += 4) {
            const std::uint64_t word = block + format.span_in(tag) - before;
            const std::uint64_t footer = moment.shadow.read(word, format.width).value_or(0);
            found = word >= block && moment.just_wrote(word) && format.span_in(footer) == format.span_in(tag);
            if (found) {
                distances.add(before);
                same_used_bit.add(format.used.says_used(footer) == format.used.says_used(tag));
            }
        }
        has_footer.add({moment.given != 0, found});
    });
    const auto often = [&](bool used) {
        return 3 * has_footer.of({used, true}) > has_footer.of({used, false});
    };
    format.footer_before = distances.winner(2).value_or(format.header_size() + format.width);
    format.footers_say_used =
        format.used.mask != 0 && format.used_before == format.size_before &&
        (format.previous_used.mask == 0 || same_used_bit.of(true) >= same_used_bit.of(false));
    // With no bit for it, only a footer can tell that the block before is in use.
    format.free_footers = often(false) || often(true);
    format.used_footers = format.free_footers && format.previous_used.mask == 0;
}

/// Whether the allocator ends its heap with a used block of size 0, and writes footers on what it adds.
void study_growth(const Recording& recording, BlockFormat& format) {
    std::uint64_t heap_end = 0;
    for (const Action& action : opening_actions(recording)) {
        if (action.of == Action::Of::growth && action.address != 0)
            heap_end = action.address + action.value;
        const std::uint64_t span = format.span_in(action.value);
        if (action.of != Action::Of::store)
            continue;
        format.has_epilogue |= action.address + format.size_before == heap_end && span == 0 &&
                               action.value != 0 && format.used.says_used(action.value);
        if (format.is_guess && action.address + format.footer_before == heap_end && span >= 32 &&
            span < heap_end - recording.heap_base && !format.free_footers) {
            format.free_footers = true;
            format.used_footers = format.previous_used.mask == 0 && (action.value & 2) == 0;
        }
    }
}

} // namespace

std::optional<BlockFormat> learn_tags(const Recordings& recordings) {
    BlockFormat format;
    const bool served =
        ranges::any_of(recordings, [](const Recording* recording) { return recording->log.size() > 20; });
    if (!find_size_word(recordings, format) &&
        ((served && recordings[0]->pass.is_sound()) ||
         (!find_size_of_first_block(*recordings[0], format) && !guess_size_word(recordings, format))))
        return std::nullopt;
    format.uncounted = format.is_guess ? 0 : find_uncounted_bytes(recordings, format);
    FlagFinder flags(format);
    play_openings(recordings, [&](const Moment& moment) { flags.visit(moment); });
    flags.conclude(recordings[0]->log.size() > 30);
    find_footers(recordings, format);
    study_growth(*recordings[0], format);
    // Without a sign of the textbook's design, there is no reason to expect its used bit.
    if (format.is_guess && !format.has_epilogue && !format.free_footers && !flags.saw_used_bit())
        return std::nullopt;
    format.first_block = find_first_block(*recordings[0], format);
    return format.first_block != 0 ? std::optional(format) : std::nullopt;
}

} // namespace mdriver
