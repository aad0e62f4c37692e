#include "mdriver/analysis/blame/cause_finder.hpp"

#include "mdriver/analysis/blame/clues.hpp"
#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

bool has_cause_in_heap(const Finding& finding) {
    return has_trait(finding.kind, Trait::starts_in_heap) &&
           (finding.kind != Kind::timeout || finding.event.value == static_cast<int>(Overrun::hang));
}

std::string when(const Trace& trace, RequestIndex request, const Interface& interface) {
    const std::string call = call_at(trace, request, interface);
    return request == no_request ? call : formatted("at line {}, {}", line_at(trace, request), call);
}

} // namespace

CauseFinder::CauseFinder(const BuiltAllocator& allocator, Replayer& replayer)
    : replayer_(replayer), text_(allocator.sources) {}

Recording CauseFinder::record_up_to(RequestIndex last, const Finding& finding, const Trace& trace) const {
    const Program& program = traced_->program.value();
    const Plan& plan = replayer_.plan();
    Job job = job_to_repeat(finding, program, trace, plan);
    job.heap.watch = false;
    if (finding.step == Step::time) {
        job.heap.byte = plan.course.stock.heap_byte;
        job.heap.dirty = job.heap.byte != 0;
    }
    std::vector<Step> steps{finding.step};
    if (finding.kind == Kind::stale_state)
        steps.insert(steps.begin(), Step::check);
    return record_run(program, trace, job, plan, {.last = last, .in_full = requests_in_full}, steps);
}

std::vector<const Recording*> CauseFinder::failing_probes() {
    constexpr std::size_t most_probes = 6;
    const Program& program = traced_->program.value();
    while (studies_.size() < most_probes && !replayer_.plan().is_past_deadline())
        studies_.emplace_back(
            program, replayer_.plan().on_zeros(is_study_on_zeros_),
            with_workout({}, 0, {450, studies_.size() + 1, program.interface.calling.has_realloc}));
    std::vector<const Recording*> recordings;
    for (const Study& study : studies_)
        if (first_error(study.recording().pass.findings) != nullptr)
            recordings.push_back(&study.recording());
    return recordings;
}

void CauseFinder::explain(Finding& finding, const Trace& trace, const Recording& recording,
                          const BlockFormat& format) {
    constexpr std::size_t most_suspects = 3;
    const Recording& probe = studies_[0].recording();
    const Background background{format,
                                studies_[0].habits(format, &recording),
                                usual_oddities({&probe, &recording}, format),
                                *traced_,
                                probe,
                                code_.value(),
                                statements_};
    FailureAnalysis analysis(background, recording, finding,
                             [&](RequestIndex last) { return record_up_to(last, finding, trace); });
    // What was learned from a part of a recording may be false.
    if (analysis.ranking() == nullptr || recording.has_expired() || probe.has_expired())
        return;
    if (const auto& [request, breach] = analysis.origin(); breach) {
        const RequestView& view = analysis.view();
        finding.explanation.damaged_at = request;
        finding.guesses.clear();
        finding.explanation.cause = {when(trace, request, traced_->program->interface) + " " +
                                     view.text().tell(*breach)};
        append(finding.explanation.cause, view.text().draw(*breach, view.before));
    }
    // The probes show the same mistake in other requests. A line that they all point to is the likeliest.
    std::deque<FailureAnalysis> others;
    std::vector<const Ranking*> opinions;
    for (const Recording* other : failing_probes())
        if (const Ranking* ranking =
                others.emplace_back(background, *other, *first_error(other->pass.findings), nullptr)
                    .ranking())
            opinions.push_back(ranking);
    finding.explanation.suspects = analysis.ranking()->best(most_suspects, opinions);
    for (Suspect& suspect : finding.explanation.suspects)
        suspect = {text_.shown(suspect.at), printable(suspect.why), text_.excerpt(suspect.at)};
}

void CauseFinder::find_cause(Finding& finding, const Trace& trace) {
    const Plan& plan = replayer_.plan();
    if (!has_cause_in_heap(finding) || plan.is_past_deadline())
        return;
    traced_ = &replayer_.build(Debugging::traced);
    if (!traced_->program)
        return;
    const bool on_zeros = finding.on_zeroed_heap || finding.step == Step::time;
    if (!code_)
        code_.emplace(*traced_->program, plan);
    if (studies_.empty() || is_study_on_zeros_ != on_zeros || studies_[0].recording().has_expired()) {
        studies_.clear();
        studies_.emplace_back(*traced_->program, plan.on_zeros(on_zeros));
        is_study_on_zeros_ = on_zeros;
        code_->add(studies_[0].recording());
    }
    const Recording recording = record_up_to(finding.event.request, finding, trace);
    const auto format = studies_[0].format(&recording);
    explain(finding, trace, recording, format.value_or(BlockFormat{}));
    if (!format && !finding.explanation.suspects.empty() && finding.explanation.cause.empty())
        finding.explanation.cause = {
            "not known, as the layout of this allocator's blocks could not be learned"};
}

void CauseFinder::admit_if_cut_short(Finding& finding) const {
    if (has_cause_in_heap(finding) && finding.explanation.empty() && replayer_.plan().is_past_deadline())
        finding.explanation.cause = {"not known, as the search for it ran out of time"};
}

} // namespace mdriver
