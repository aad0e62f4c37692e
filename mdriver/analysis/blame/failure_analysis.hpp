#pragma once

#include "mdriver/analysis/blame/origin.hpp"
#include "mdriver/analysis/blame/ranking.hpp"

#include <functional>

namespace mdriver {

/// What is known of an allocator before any one failure is analysed.
struct Background {
    BlockFormat format;
    RuleSet habits;
    std::set<std::uint32_t> usual_oddities; ///< Addresses of code.
    const Build& traced;
    const Recording& probe;
    CodeMap& code;
    Statements& statements;
};

/// One recorded failure: where it began, and the case against each line of that request.
class FailureAnalysis {
public:
    /// A long `recording` lacks the loads of its early requests. `record_again` records up to one of those.
    FailureAnalysis(const Background& background, const Recording& recording, const Finding& failure,
                    const std::function<Recording(RequestIndex)>& record_again);

    [[nodiscard]] const Origin& origin() const { return origin_; }
    [[nodiscard]] const RequestView& view() const { return view_.value(); }

    /// Null if the recording does not get as far as the failure.
    Ranking* ranking() { return ranking_ ? &*ranking_ : nullptr; }

private:
    void count_sound_requests(const Recording& recording, RequestIndex end);
    [[nodiscard]] Clues gather_clues(const Finding& failure) const;

    const Background& background_;
    Origin origin_;
    Recording shorter_;
    std::optional<RequestView> view_;
    SoundRuns sound_runs_;
    std::optional<Ranking> ranking_;
};

/// How many requests of a recording have their loads, counted back from the last.
inline constexpr RequestIndex requests_in_full = 2000;

} // namespace mdriver
