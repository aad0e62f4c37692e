#include "mdriver/grade/measure/adoption.hpp"

#include "mdriver/grade/measure/conditions.hpp"
#include "mdriver/grade/store/format_1.hpp"

namespace mdriver {
namespace {

/// The first release did not record its conditions, so its measurement is taken for the first that it fits.
bool fits(const Measurement& old, const Assignment& assignment) {
    const auto is_same = [](const TraceMeasurement& was, const Trace& is) {
        return was.name == is.name && was.ops == is.requests.size() && was.peak_payload == is.peak_payload &&
               was.weight == is.weight;
    };
    const Scoring& scoring = assignment.course.scoring;
    return old.edition == assignment.course.edition && old.counted == scoring.counted &&
           (!old.counted || scoring.count_model == 1) &&
           (assignment.bits == 0 || old.bits == assignment.bits) &&
           std::equal(old.traces.begin(), old.traces.end(), assignment.traces.begin(),
                      assignment.traces.end(), is_same);
}

/// Older releases stored words that follow from the score, and kept no note with its trace.
void bring_up_to_date(Measurement& old) {
    std::erase_if(old.notes, [](const std::string& note) { return contains(note, " would not settle, "); });
    for (TraceMeasurement& trace : old.traces) {
        const auto names_it = [&](const std::string& note) {
            return contains(note, " of " + printable(trace.name));
        };
        ranges::copy_if(old.notes, std::back_inserter(trace.notes), names_it);
        std::erase_if(old.notes, names_it);
    }
    for (Finding& finding : old.findings)
        if (finding.kind == Kind::trace_tuned)
            finding.message = finding.message.substr(0, finding.message.rfind(", which gains "));
}

bool quotes_hidden_trace(const Measurement& old, const Assignment& assignment) {
    for (const Finding& finding : old.findings)
        for (const Trace& hidden : Traces(assignment.traces).subspan(assignment.public_traces))
            if (finding.kind == Kind::giant_failed &&
                join(finding.details, "").starts_with(printable(hidden.name) + ","))
                return true;
    return false;
}

} // namespace

std::optional<StoredMeasurement> adopt_older_measurement(const HandIn& hand_in, const Assignment& assignment,
                                                         const GradingFolder& folder) {
    std::string conditions = assignment.released_conditions;
    auto old = folder.find_measurement(hand_in, conditions);
    if (!old && !conditions.empty()) {
        old = folder.find_measurement(hand_in, conditions = format_1_conditions);
        if (!old || !fits(old->measured, assignment))
            return std::nullopt;
        for (std::size_t trace = 0; trace < assignment.traces.size(); ++trace)
            old->measured.traces[trace].stated_weight = assignment.traces[trace].stated_weight;
        old->limits = limits_of(assignment.course);
    }
    if (!old || quotes_hidden_trace(old->measured, assignment))
        return std::nullopt;
    bring_up_to_date(old->measured);
    folder.store_measurement(hand_in, assignment.conditions, *old);
    fs::remove(folder.measurement_file(hand_in, conditions));
    return old;
}

} // namespace mdriver
