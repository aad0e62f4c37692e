#pragma once

#include "mdriver/analysis/blame/failure_analysis.hpp"
#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/analysis/layout/study.hpp"

#include <deque>

namespace mdriver {

/// Records a failure, finds the request at which the heap first went wrong, and ranks that request's lines.
/// It uses nothing of one trace to explain another, since a trace may be hidden.
class CauseFinder {
public:
    CauseFinder(const BuiltAllocator& allocator, Replayer& replayer);

    /// Sets the finding's cause and suspects, as far as they can be found.
    void find_cause(Finding& finding, const Trace& trace);

    /// If `find_cause` found nothing because it ran out of time, says so in the finding.
    void admit_if_cut_short(Finding& finding) const;

private:
    [[nodiscard]] Recording record_up_to(RequestIndex last, const Finding& finding, const Trace& trace) const;
    std::vector<const Recording*> failing_probes();
    void explain(Finding& finding, const Trace& trace, const Recording& recording, const BlockFormat& format);

    Replayer& replayer_;
    SourceText text_;
    Statements statements_{text_};
    const Build* traced_ = nullptr;
    std::optional<CodeMap> code_;
    std::deque<Study> studies_; ///< Of the main probe, and then of further ones.
    bool is_study_on_zeros_ = false;
};

} // namespace mdriver
