#pragma once

#include "mdriver/analysis/layout/heap_text.hpp"
#include "mdriver/judge/finding.hpp"

namespace mdriver {

/// One request of a recording, with the heap before and after it.
class RequestView {
public:
    RequestView(const Recording& recording, const BlockFormat& format, RequestIndex request,
                const Build& traced);

    /// Goes on to the next request. Returns false if the recording does not have it.
    bool advance();

    [[nodiscard]] const HeapState& heap() const { return watch_.heap(); }
    [[nodiscard]] const HeapText& text() const { return text_; }
    [[nodiscard]] const HeapWatch& watch() const { return watch_; }
    [[nodiscard]] const std::vector<Access>& accesses() const { return watch_.accesses(); }
    [[nodiscard]] const Action& action(ActionIndex at) const { return recording.actions[at]; }
    [[nodiscard]] std::uint32_t call_of(ActionIndex at) const { return recording.call_of(at); }

    /// The last action of this request that wrote the word, or `no_action`.
    [[nodiscard]] ActionIndex writer(std::uint64_t word) const;

    /// This request's actions of one kind.
    [[nodiscard]] auto actions(Action::Of kind) const { return watch_.position().actions(kind); }

    /// The last of those, or `no_action`.
    [[nodiscard]] ActionIndex last(Action::Of kind) const;

    const Recording& recording;
    const BlockFormat& format;
    RequestIndex request;
    Blocks before;
    std::uint64_t end_before = 0;
    std::uint64_t own_block = 0; ///< That the request was passed.
    bool is_recorded = false;    ///< The recording gets this far.

private:
    HeapWatch watch_;
    HeapText text_;
};

/// A reason to suspect the code that made an action.
struct Clue {
    ActionIndex action;
    double weight;
    /// How much of the weight is left if the line has often run without harm.
    double certainty;
    std::string why; ///< Follows "which".
    enum class About : std::uint8_t {
        line,
        branch,       ///< What decided that the line runs matters as much as the line.
        value,        ///< So does whatever computed what it uses.
        call,         ///< The function did its job, on a block that it should not have been given.
        refusal,      ///< As `branch`, but only if the stretch returns NULL or the like.
        entry_point,  ///< The line of mm_init or mm_malloc from which it was reached.
        size_request, ///< The lines of the entry point that turn the request into a block's size.
    } about = About::line;
};

using About = Clue::About;
using Clues = std::vector<Clue>;

} // namespace mdriver
